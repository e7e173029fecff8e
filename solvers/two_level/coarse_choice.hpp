// Chooses the coarse space: that of order 1, except in cells that are much longer than they are
// wide.
//
// An error that varies quickly along such cells, and slowly across them, has little energy. So no
// smoother removes it, and order 1 cannot show it. They keep their full order if that is
// affordable.
#pragma once

#include "solvers/linear/condensed_system.hpp"
#include "solvers/two_level/level.hpp"

#include <optional>

namespace thermovem {

/// `levels` has one for each of the system's subspaces. The `hard_cells` are treated as long ones
/// are. Returns nothing if no cell keeps its full order.
std::optional<CoarseSpace> enriched_coarse_space(const CondensedSystem& system,
                                                 std::span<const CoarseLevel> levels,
                                                 std::span<const int> hard_cells,
                                                 const AnyMesh& mesh, const CellTree& tree);

} // namespace thermovem
