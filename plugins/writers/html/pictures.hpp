// The report's pictures.
#pragma once

#include "support/edge_paths.hpp"

namespace thermovem::writers {

struct Picture {
  std::string name, title;
  std::string caption;
  std::string png; ///< Empty if there is nothing to see: the caption says why.
  bool wide = false;
  Named<unsigned> legend; ///< Colours, as 0xRRGGBB.
};

/// Every member of the team calls this, and the first gets the pictures.
std::vector<Picture> field_pictures(const Solution& solution);
/// The cells, with the named boundaries and regions in colour.
Picture mesh_picture(const EdgePaths& paths);

} // namespace thermovem::writers
