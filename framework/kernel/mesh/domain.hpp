// The mesh as one process of a run sees it. The discretisations of all orders share it.
#pragma once

#include "framework/kernel/mesh/geometry.hpp"

namespace thermovem {

struct Domain {
  /// `order` lists the cells so that neighbours are close to each other.
  Domain(const AnyMesh& on, std::vector<int> order, const Team& members, int thread_count)
      : mesh(on), team(members), threads(thread_count), cell_order(std::move(order)),
        owns(on.cell_count()) {
    const std::vector<int> owners =
        mesh.plane() != nullptr ? team.partition(*mesh.plane()) : equal_runs();
    for (const int cell : cell_order) {
      if (owners[cell] == team.rank()) {
        owns[cell] = 1;
        own_cells.push_back(cell);
      }
    }
  }

  const AnyMesh& mesh;
  const Team& team;
  int threads;
  std::vector<int> cell_order; ///< Degrees of freedom are numbered, and cells visited, in it.
  std::vector<int> own_cells;  ///< In that order.
  std::vector<char> owns;

private:
  /// The order keeps neighbours together, so a run of it is a compact piece of the mesh.
  [[nodiscard]] std::vector<int> equal_runs() const {
    std::vector<int> owners(cell_order.size());
    for (std::size_t place = 0; place < owners.size(); ++place) {
      owners[cell_order[place]] = static_cast<int>(place * team.size() / owners.size());
    }
    return owners;
  }
};

} // namespace thermovem
