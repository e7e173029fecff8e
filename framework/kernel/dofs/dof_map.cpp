#include "framework/kernel/dofs/dof_map.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace thermovem {
namespace {

/// Calls visit(dim, index, entity) in the order of the cell's degrees of freedom.
template <class Visit> void for_each_entity(const Topology& topology, int cell, Visit visit) {
  // No polygon or polyhedron has more vertices or faces than edges.
  for (int index = 0; index < std::ssize(topology.of_cell(1, cell)); ++index) {
    for (int dim = 0; dim < topology.dimension(); ++dim) {
      if (const std::span<const int> all = topology.of_cell(dim, cell); index < std::ssize(all)) {
        visit(dim, index, all[index]);
      }
    }
  }
}

int count_entities(const Topology& topology, std::span<const int> cells, int dim) {
  if (std::ssize(cells) == topology.cell_count()) {
    return topology.count(dim);
  }
  std::vector<char> is_met(topology.count(dim));
  for (const int cell : cells) {
    for (const int entity : topology.of_cell(dim, cell)) {
      is_met[entity] = 1;
    }
  }
  return static_cast<int>(std::ranges::count(is_met, 1));
}

} // namespace

int DofLayout::count_in(const Topology& topology, int cell) const {
  int count = topology.has_cell(cell) ? moments : 0;
  for (int dim = 0; dim < topology.dimension(); ++dim) {
    count += static_cast<int>(topology.of_cell(dim, cell).size()) * nodes[dim] * components;
  }
  return count;
}

DofMap::DofMap(const Topology& topology, std::span<const int> cell_order, DofLayout layout,
               int first)
    : layout_(layout), first_(first), values_end_(first), nodal_end_(first),
      start_(topology.cell_count() + 1), in_region_(topology.cell_count()) {
  std::vector<std::vector<int>> first_of(topology.dimension());
  for (int dim = 0; dim < topology.dimension(); ++dim) {
    first_of[dim].assign(topology.count(dim), -1);
  }
  for (int cell = 0; cell < topology.cell_count(); ++cell) {
    in_region_[cell] = topology.has_cell(cell) ? 1 : 0;
  }
  for (const int cell : cell_order) {
    start_[cell + 1] = layout.count_in(topology, cell);
  }
  std::partial_sum(start_.begin(), start_.end(), start_.begin());
  dofs_.resize(start_.back());

  // A face's nodes after its first are counted apart.
  const std::array<int, 3> values{layout.nodes[0], layout.nodes[1], std::min(layout.nodes[2], 1)};
  for (int dim = 0; dim < topology.dimension(); ++dim) {
    nodal_end_ += count_entities(topology, cell_order, dim) * values[dim] * components();
  }
  std::vector<int> higher_of(topology.dimension() == 3 ? topology.count(2) : 0);
  for (const int cell : components() > 0 ? cell_order : std::span<const int>()) {
    int* next = dofs_.data() + start_[cell];
    for_each_entity(topology, cell, [&](int dim, int index, int entity) {
      const int nodes = values[dim];
      const int higher = (layout.nodes[dim] - nodes) * components();
      int& own = first_of[dim][entity];
      if (own < 0) {
        own = std::exchange(values_end_, values_end_ + nodes * components());
        if (higher > 0) {
          higher_of[entity] = std::exchange(nodal_end_, nodal_end_ + higher);
        }
      }
      const bool backwards = dim == 1 && topology.is_reversed(cell, index);
      for (int node = 0; node < nodes; ++node) {
        for (int component = 0; component < components(); ++component) {
          *next++ = own + (backwards ? nodes - 1 - node : node) * components() + component;
        }
      }
      for (int i = 0; i < higher; ++i) {
        *next++ = higher_of[entity] + i;
      }
    });
  }
  end_ = nodal_end_;
  for (const int cell : cell_order) {
    for (int moment = moments(); topology.has_cell(cell) && moment > 0; --moment) {
      dofs_[start_[cell + 1] - moment] = end_++;
    }
  }
}

void DofMap::add_ghosts(Side side, std::span<const int> ghosts) {
  const std::span<const int> own = of_cell(side.cell);
  std::vector<int>& all = with_ghosts_.try_emplace(side.cell, own.begin(), own.end()).first->second;
  first_ghost_[side] = static_cast<int>(all.size());
  all.insert(all.end(), ghosts.begin(), ghosts.end());
}

} // namespace thermovem
