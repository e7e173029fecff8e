#include "spaces/flow/balanced_fluxes.hpp"

#include "framework/support/disjoint_sets.hpp"

namespace thermovem {
namespace {

std::array<int, 2> ends_of(const Topology& topology, Side side) {
  const std::span<const int> vertices = topology.of_cell(0, side.cell);
  return {vertices[side.index], vertices[(side.index + 1) % vertices.size()]};
}

} // namespace

BalancedFluxes::BalancedFluxes(const VelocitySpace& space)
    : space_(space), streams_(space.topology().count(0), -1) {
  const Topology& topology = space.topology();
  // Vertices joined by walls or inlets share one value.
  DisjointSets groups(topology.count(0));
  for (const BoundarySide& boundary : space.field().boundary) {
    if (boundary.condition->kind != Condition::Kind::natural) {
      const auto [start, end] = ends_of(topology, boundary.side);
      groups.join(start, end);
    }
  }

  // The fluxes through the tree's facets follow from the others. Of those, the stream function
  // sets any that form no loop of vertices, and each one that closes a loop needs a circuit.
  DisjointSets pieces = groups;
  for (int facet = 0; facet < topology.facet_count(); ++facet) {
    const auto [side, opposite] = topology.sides(facet);
    const bool in_tree = space.tree().link_of(side.cell) == side ||
                         (opposite.cell >= 0 && space.tree().link_of(opposite.cell) == opposite);
    const auto [start, end] = ends_of(topology, side);
    if (space.condition_on(facet) == Condition::Kind::natural && !in_tree &&
        !pieces.join(start, end)) {
      add_circuit(facet);
    }
  }

  // In each connected piece the largest group is held at zero.
  std::vector<int> sizes(topology.count(0));
  std::map<int, int> held;
  for (int vertex = 0; vertex < topology.count(0); ++vertex) {
    const int group = groups.find(vertex);
    int& largest = held.try_emplace(pieces.find(vertex), group).first->second;
    if (++sizes[group] > sizes[largest]) {
      largest = group;
    }
  }
  for (int vertex = 0; vertex < topology.count(0); ++vertex) {
    const int group = groups.find(vertex);
    if (streams_[group] < 0 && held[pieces.find(vertex)] != group) {
      streams_[group] = count_++;
    }
    streams_[vertex] = streams_[group];
  }
}

/// The flux comes down the tree to the facet's first cell, and goes back up from its second.
void BalancedFluxes::add_circuit(int facet) {
  const Topology& topology = space_.topology();
  std::map<int, double> fluxes{{facet, 1}};
  for (const int end : {0, 1}) {
    for (int cell = topology.sides(facet)[end].cell;
         cell >= 0 && space_.tree().link_of(cell).index >= 0;) {
      const Side link = space_.tree().link_of(cell);
      const bool is_first = topology.sides(topology.facet(link))[0] == link;
      fluxes[topology.facet(link)] += is_first == (end == 1) ? 1 : -1;
      cell = topology.opposite(link).cell;
    }
  }
  for (const auto& [crossed, flux] : fluxes) {
    if (flux != 0) {
      circuits_.insert({crossed, {count_, flux}});
    }
  }
  ++count_;
}

void BalancedFluxes::outflow(Side side, std::vector<Subspace::Term>& terms) const {
  const auto ends = ends_of(space_.topology(), side);
  for (int end = 0; end < 2 && streams_[ends[0]] != streams_[ends[1]]; ++end) {
    if (streams_[ends[end]] >= 0) {
      terms.push_back({streams_[ends[end]], 2.0 * end - 1});
    }
  }
  const int facet = space_.topology().facet(side);
  const double sign = space_.topology().sides(facet)[0] == side ? 1 : -1;
  for (auto [next, last] = circuits_.equal_range(facet); next != last; ++next) {
    terms.push_back({next->second.unknown, sign * next->second.factor});
  }
}

} // namespace thermovem
