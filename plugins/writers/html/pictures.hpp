// The report's pictures.
#pragma once

#include "html/scene.hpp"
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
/// The same in 3D: those of each scene.
std::vector<std::vector<Picture>> field_pictures(const AnySolution& solution,
                                                 std::span<const Scene> scenes);

/// The cells, with the named boundaries and regions in colour.
Picture mesh_picture(const EdgePaths& paths);
Picture mesh_picture(const SolidMesh& mesh, const Scene& scene);

// What those two share.

inline constexpr std::array<unsigned, 6> region_tints{0xdbeafe, 0xfde3c8, 0xd1f2df,
                                                      0xf3dcf0, 0xfbf3b9, 0xe2e2e2};

using NamedPart = std::pair<const std::string, std::vector<int>>;
/// The largest first, so that each stays visible when drawn in order. A mesh file's group that has
/// a name as well as a number is listed by its name alone.
std::vector<const NamedPart*> worth_showing(const std::map<std::string, std::vector<int>>& parts,
                                            std::size_t most);
/// Draws some or all of an edge that spans `whole` pixels. Short edges are drawn faintly, so that a
/// fine mesh is grey and not black.
void draw_mesh_edge(Canvas& canvas, Point from, Point to, Point whole);

} // namespace thermovem::writers
