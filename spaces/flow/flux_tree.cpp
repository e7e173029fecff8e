#include "spaces/flow/flux_tree.hpp"

#include <algorithm>
#include <utility>

namespace thermovem {

FluxTree::FluxTree(const FieldSpace& velocity)
    : link_index_(velocity.topology().cell_count(), -1), piece_(link_index_), places_(link_index_) {
  std::vector<char> reached(piece_.size());
  std::vector<Side> openings;
  for (const BoundarySide& boundary : velocity.field().boundary) {
    if (boundary.condition->kind == Condition::Kind::natural) {
      openings.push_back(boundary.side);
    }
  }
  grow(velocity, openings, -1, reached);
  for (const int cell : velocity.discretisation().domain().cell_order) {
    if (velocity.topology().has_cell(cell) && reached[cell] == 0) {
      grow(velocity, {{cell, -1}}, closed_piece_count_++, reached);
    }
  }
  keep_own_links(velocity);
}

void FluxTree::keep_own_links(const FieldSpace& velocity) {
  const Domain& domain = velocity.discretisation().domain();
  std::vector<int> parents;
  std::vector<int> owners;
  for (const Side link : links_) {
    places_[link.cell] = static_cast<int>(parents.size());
    parents.push_back(link.index < 0 ? -1 : place_of(velocity.topology().opposite(link).cell));
    owners.push_back(domain.owners[link.cell]);
  }
  forest_ = SharedForest(domain.team, parents, owners);
  std::ranges::fill(places_, -1);
  const std::vector<Side> all = std::exchange(links_, {});
  for (const int node : forest_.own_nodes()) {
    places_[all[node].cell] = static_cast<int>(links_.size());
    links_.push_back(all[node]);
  }
}

/// Breadth first. Small facets magnify round-off, so they are crossed only when no other way is
/// left.
void FluxTree::grow(const FieldSpace& velocity, const std::vector<Side>& seeds, int piece,
                    std::vector<char>& reached) {
  constexpr double short_edge = 0.2; // Of the cell's width: it costs less than one digit.
  const Geometry& geometry = velocity.geometry();
  std::vector<Side> queue;
  std::vector<Side> narrow;
  const auto offer = [&](Side link) {
    const bool is_short =
        link.index >= 0 && geometry.width(link) < short_edge * geometry.width(link.cell);
    (is_short ? narrow : queue).push_back(link);
  };
  std::ranges::for_each(seeds, offer);
  for (std::size_t next = 0; next < queue.size() || !narrow.empty(); ++next) {
    if (next == queue.size()) {
      queue.push_back(narrow.back());
      narrow.pop_back();
    }
    const Side link = queue[next];
    if (std::exchange(reached[link.cell], 1) != 0) {
      continue;
    }
    links_.push_back(link);
    link_index_[link.cell] = link.index;
    piece_[link.cell] = piece;
    for (int index = 0; index < std::ssize(velocity.topology().facets_of(link.cell)); ++index) {
      if (const Side other = velocity.topology().opposite({link.cell, index});
          other.cell >= 0 && reached[other.cell] == 0) {
        offer(other);
      }
    }
  }
}

} // namespace thermovem
