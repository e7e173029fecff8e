// The vertices and sides of a structured grid.
#pragma once

#include "box.hpp"

namespace thermovem::generators {

/// Vertices row by row, and the four boundaries; no cells yet. Only inner vertices are distorted.
MeshData grid_vertices(const BoxSettings& box);

/// The corners of a square, anticlockwise from the lower left.
inline std::array<int, 4> square_corners(const BoxSettings& box, int column, int row) {
  const int first = row * (box.nx + 1) + column;
  return {first, first + 1, first + box.nx + 2, first + box.nx + 1};
}

} // namespace thermovem::generators
