// A structured grid in a box, each of whose cubes is cut into cells in the same way.
#pragma once

#include "box.hpp"

namespace thermovem::generators {

/// A cell inside a cube, as the corners of its faces. Corner c of the cube lies at the high end of
/// x if bit 0 of c is set, of y if bit 1 is, and of z if bit 2 is.
using CellPattern = std::vector<std::vector<int>>;

/// Only inner vertices are distorted, and never so far that a cell folds.
SolidMeshData solid_grid(const BoxSettings& box, const std::vector<CellPattern>& cube);

} // namespace thermovem::generators
