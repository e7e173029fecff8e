// The cells of a 3D mesh as pieces that viewers and pictures can handle.
#pragma once

#include "support/polyhedra.hpp"

namespace thermovem::writers {

/// A tetrahedron or a convex hexahedron, with its corners in VTK's order.
struct Block {
  std::vector<Position> corners;
  std::vector<int> vertices; ///< The mesh's vertex at each corner, or -1.
};

/// They fill the cell exactly, whether it is convex or not.
std::vector<Block> blocks_of(const SolidMesh& mesh, int cell);

} // namespace thermovem::writers
