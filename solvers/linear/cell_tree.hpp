// The cells, halved again and again along short cuts. The order of the leaves keeps neighbours
// close in memory, and the cuts are a nested dissection for the direct solver.
#pragma once

#include "framework/kernel/mesh/any_mesh.hpp"

#include <climits>
#include <cstdint>

namespace thermovem {

/// A sorted list of unknowns for each cell of the mesh.
using CellLists = std::vector<std::span<const int>>;

class CellTree {
public:
  explicit CellTree(const AnyMesh& mesh);

  /// The cells in the order of the leaves.
  [[nodiscard]] const std::vector<int>& cells() const { return cells_; }

  /// Where in cells() the cells of an unknown lie.
  struct Reach {
    int first = -1, last = -1;
    std::int64_t sum = 0; ///< Tells apart most sets of cells that have the same ends.

    /// The places come in order, and may be repeated.
    void add(int place) {
      first = first < 0 ? place : first;
      sum += place == last ? 0 : place;
      last = place;
    }
  };
  /// A node of the tree.
  struct Home {
    int rank; ///< Above those of all its descendants.
    int depth;
  };
  /// The smallest node that holds all the cells, but none deeper than `deepest`.
  [[nodiscard]] Home home(const Reach& reach, int deepest = INT_MAX) const;
  /// Numbers unknowns so that eliminating them in turn causes little fill. Those with the same
  /// cells stay together, in their present order.
  [[nodiscard]] std::vector<int> elimination_numbers(std::span<const Reach> reaches) const;

  /// What a factorisation in that order takes.
  struct Fill {
    double entries = 0;    ///< Of one triangular factor.
    double operations = 0; ///< Of LU, in floating point.
  };
  [[nodiscard]] Fill fill(const CellLists& unknowns, int count) const;

  /// The place at which the second half of the cells begins.
  [[nodiscard]] int middle() const { return nodes_[0].middle; }

private:
  class Builder;

  /// A node's first child follows it.
  struct Node {
    int middle;       ///< The place at which its second child begins.
    int second_child; ///< 0 for a leaf.
    int rank;         ///< After all its descendants.
  };

  /// Adds to the fill of the node, whose cells have these places, and returns the unknowns that are
  /// left over for its ancestors.
  std::vector<int> eliminate(int node, int first, int end, const CellLists& unknowns,
                             std::span<const Reach> reaches, Fill& fill) const;

  std::vector<int> cells_;
  std::vector<Node> nodes_;
};

} // namespace thermovem
