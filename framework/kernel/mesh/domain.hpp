// The mesh as one process of a run sees it. The discretisations of all orders share it.
#pragma once

#include "framework/kernel/mesh/geometry.hpp"

namespace thermovem {

struct Domain {
  /// `order` lists the cells so that neighbours are close to each other.
  Domain(const ShapedMesh& on, std::vector<int> order, const Team& members, int thread_count)
      : mesh(on), team(members), threads(thread_count), cell_order(std::move(order)),
        owns(on.cell_count()) {
    const std::vector<int> owners = team.partition(mesh);
    for (const int cell : cell_order) {
      if (owners[cell] == team.rank()) {
        owns[cell] = 1;
        own_cells.push_back(cell);
      }
    }
  }

  const ShapedMesh& mesh;
  const Team& team;
  int threads;
  std::vector<int> cell_order; ///< Degrees of freedom are numbered, and cells visited, in it.
  std::vector<int> own_cells;  ///< In that order.
  std::vector<char> owns;
};

} // namespace thermovem
