// The 3D meshes that come, like Triangle's, as NAME.node with NAME.ele: TetGen's and RF.
#pragma once

#include "reader.hpp"

namespace thermovem::readers {

/// Each reads a whole file, whose vertices are counted from `first`.
void read_tetrahedra(Scanner in, std::int64_t first, FoundCells& found);
/// TetGen's NAME.face, whose markers name the boundaries.
void read_marked_faces(Scanner in, std::int64_t first, FoundCells& found);
/// RF, or REGN_FACE, lists the faces of each polyhedron.
void read_rf_cells(Scanner in, std::int64_t first, FoundCells& found);

} // namespace thermovem::readers
