// The planes by which a polyhedron is split into about eight of half its size.
#pragma once

#include "framework/refine/polyhedra.hpp"

namespace thermovem {

/// Those that turn a tetrahedron, a triangular prism or a hexahedron into eight of its kind,
/// whatever hanging nodes it has. There are none for any other cell.
std::vector<CuttingPlane> regular_planes(const Polyhedra& mesh, int cell);

/// Planes through the middle of any cell, each parallel to one of its faces. Those across which the
/// cell is widest come first.
std::vector<CuttingPlane> halving_planes(const Polyhedra& mesh, int cell);

} // namespace thermovem
