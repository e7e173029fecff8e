// The mesh as one process of a run sees it. The discretisations of all orders share it.
#pragma once

#include "framework/kernel/mesh/geometry.hpp"

namespace thermovem {

struct Domain {
  /// `order` lists the cells so that neighbours are close to each other. `regions` has a mask of
  /// the cells of each physics.
  Domain(const AnyMesh& on, std::vector<int> order, const Team& members, int thread_count,
         std::span<const std::span<const char>> regions);

  const AnyMesh& mesh;
  const Team& team;
  int threads;
  std::vector<int> cell_order; ///< Degrees of freedom are numbered, and cells visited, in it.
  std::vector<int> owners;     ///< The rank of each cell.
  std::vector<int> own_cells;  ///< In that order.
  std::vector<char> owns;
  /// The cells whose values this process holds, in that order: its own, and all that share a vertex
  /// with those, also across periodic sides. So it knows all that meets at its own cells' nodes.
  /// It also holds the first cell of each region, so every field starts with the same value
  /// everywhere.
  std::vector<int> held_cells;
  std::vector<char> holds;
};

/// The position that one member of the team gives. The whole team calls it.
Position position_from(const Team& team, int rank, Position own);

} // namespace thermovem
