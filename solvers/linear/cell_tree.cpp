#include "solvers/linear/cell_tree.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <tuple>
#include <utility>

namespace thermovem {

/// Keeps the cells of each node sorted along each of a few directions, so that every cut across
/// every direction is counted in one pass.
class CellTree::Builder {
public:
  Builder(const AnyMesh& mesh, std::vector<Node>& nodes)
      : mesh_(mesh), nodes_(nodes), place_(mesh.cell_count(), -1),
        second_half_(mesh.cell_count() + 1), sorted_(mesh.dimension()) {
    std::vector<Position> centres(mesh.cell_count());
    for (int cell = 0; cell < mesh.cell_count(); ++cell) {
      const double share = 1.0 / static_cast<double>(mesh.vertices_of(cell).size());
      for (const int vertex : mesh.vertices_of(cell)) {
        centres[cell] = centres[cell] + share * mesh.vertex(vertex);
      }
      for (const int facet : mesh.facets_of(cell)) {
        const auto [first, second] = mesh.cells_of(facet);
        const int other = first == cell ? second : first;
        neighbours_.items.push_back(other < 0 ? cell : other);
      }
      neighbours_.start.push_back(static_cast<int>(neighbours_.items.size()));
    }
    for (std::size_t d = 0; d < sorted_.size(); ++d) {
      std::vector<std::pair<double, int>> keys;
      keys.reserve(centres.size());
      for (int cell = 0; cell < mesh.cell_count(); ++cell) {
        keys.emplace_back(dot(centres[cell], directions[d]), cell);
      }
      std::sort(keys.begin(), keys.end());
      for (const auto& key : keys) {
        sorted_[d].push_back(key.second);
      }
    }
  }

  std::vector<int> build() {
    split(0, mesh_.cell_count());
    return std::move(sorted_[0]);
  }

private:
  // Slightly turned, so that the cells of a grid line come in order along it.
  static constexpr std::array<Position, 3> directions{
      {{1, 1e-7, 1e-10}, {1e-7, 1, 1e-10}, {1e-7, 1e-10, 1}}};

  struct Cut {
    double cost = std::numeric_limits<double>::infinity();
    int direction = 0, middle = 0;
  };

  void split(int first, int end) {
    const std::size_t node = nodes_.size();
    nodes_.push_back({});
    if (end - first > 1) {
      Cut best;
      for (int direction = 0; direction < std::ssize(sorted_); ++direction) {
        improve(best, direction, first, end);
      }
      divide(best, first, end);
      split(first, best.middle);
      nodes_[node].middle = best.middle;
      nodes_[node].second_child = static_cast<int>(nodes_.size());
      split(best.middle, end);
    }
    nodes_[node].rank = finished_++;
  }

  /// Looks for the cut with the fewest facets, over the product of the halves' sizes.
  void improve(Cut& best, int direction, int first, int end) {
    const std::vector<int>& cells = sorted_[direction];
    for (int i = first; i < end; ++i) {
      place_[cells[i]] = i;
    }
    const int margin = std::max(1, (end - first) / 3);
    int crossing = 0;
    for (int i = first; i < end - margin; ++i) {
      for (const int neighbour : neighbours_[cells[i]]) {
        const int other = place_[neighbour];
        crossing += static_cast<int>(other > i) - static_cast<int>(other >= first && other < i);
      }
      const int middle = i + 1;
      if (middle - first >= margin) {
        const double cost = (crossing + 0.5) / (double(middle - first) * (end - middle));
        if (cost < best.cost) {
          best = {cost, direction, middle};
        }
      }
    }
    for (int i = first; i < end; ++i) {
      place_[cells[i]] = -1;
    }
  }

  void divide(const Cut& cut, int first, int end) {
    for (int i = first; i < cut.middle; ++i) {
      place_[sorted_[cut.direction][i]] = 0;
    }
    for (std::vector<int>& cells : sorted_) {
      int kept = first;
      int moved = 0;
      for (int i = first; i < end; ++i) {
        (place_[cells[i]] == 0 ? cells[kept++] : second_half_[moved++]) = cells[i];
      }
      std::copy_n(second_half_.begin(), moved, cells.begin() + kept);
    }
    for (int i = first; i < cut.middle; ++i) {
      place_[sorted_[0][i]] = -1;
    }
  }

  const AnyMesh& mesh_;
  std::vector<Node>& nodes_;
  std::vector<int> place_; ///< -1 outside the node at hand.
  std::vector<int> second_half_;
  IndexLists neighbours_;                ///< Across each side; the cell itself on the outline.
  std::vector<std::vector<int>> sorted_; ///< By direction.
  int finished_ = 0;
};

CellTree::CellTree(const AnyMesh& mesh) { cells_ = Builder(mesh, nodes_).build(); }

CellTree::Home CellTree::home(const Reach& reach, int deepest) const {
  int node = 0;
  int depth = 0;
  for (; depth < deepest && nodes_[node].second_child != 0; ++depth) {
    if (reach.last < nodes_[node].middle) {
      ++node;
    } else if (reach.first >= nodes_[node].middle) {
      node = nodes_[node].second_child;
    } else {
      break;
    }
  }
  return {nodes_[node].rank, depth};
}

std::vector<int> CellTree::elimination_numbers(std::span<const Reach> reaches) const {
  std::vector<std::tuple<int, int, int, int, int>> keys;
  keys.reserve(reaches.size());
  for (const Reach& reach : reaches) {
    keys.emplace_back(home(reach).rank, reach.first, reach.last, static_cast<int>(reach.sum),
                      static_cast<int>(keys.size()));
  }
  std::sort(keys.begin(), keys.end());
  std::vector<int> numbers(keys.size());
  for (int number = 0; number < std::ssize(keys); ++number) {
    numbers[std::get<4>(keys[number])] = number;
  }
  return numbers;
}

CellTree::Fill CellTree::fill(const CellLists& unknowns, int count) const {
  std::vector<Reach> reaches(count);
  for (int place = 0; place < std::ssize(cells_); ++place) {
    for (const int unknown : unknowns[cells_[place]]) {
      reaches[unknown].add(place);
    }
  }
  Fill fill;
  eliminate(0, 0, static_cast<int>(cells_.size()), unknowns, reaches, fill);
  return fill;
}

std::vector<int> CellTree::eliminate(int node, int first, int end, const CellLists& unknowns,
                                     std::span<const Reach> reaches, Fill& fill) const {
  std::vector<int> front;
  if (const auto [middle, second_child, rank] = nodes_[node]; second_child == 0) {
    front.assign(unknowns[cells_[first]].begin(), unknowns[cells_[first]].end());
  } else {
    const std::vector<int> low = eliminate(node + 1, first, middle, unknowns, reaches, fill);
    const std::vector<int> high = eliminate(second_child, middle, end, unknowns, reaches, fill);
    front.resize(low.size() + high.size());
    front.erase(std::ranges::set_union(low, high, front.begin()).out, front.end());
  }
  const auto before = static_cast<double>(front.size());
  std::erase_if(front, [&](int unknown) {
    return reaches[unknown].first >= first && reaches[unknown].last < end;
  });
  const auto after = static_cast<double>(front.size());
  fill.entries += (before * (before + 1) - after * (after + 1)) / 2;
  fill.operations += 2 * (before * before * before - after * after * after) / 3;
  return front;
}

} // namespace thermovem
