// The cells, halved again and again along short cuts. The order of the leaves keeps neighbours
// close in memory, and the cuts are a nested dissection for the direct solver.
#pragma once

#include "framework/kernel/mesh/any_mesh.hpp"

#include <cstdint>

namespace thermovem {

class CellTree {
public:
  explicit CellTree(const AnyMesh& mesh);

  /// The cells in the order of the leaves.
  [[nodiscard]] const std::vector<int>& cells() const { return cells_; }

  /// For an unknown whose cells span these places in cells(): unknowns eliminated in the order of
  /// this number cause little fill.
  [[nodiscard]] int elimination_rank(int first, int last) const;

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

  std::vector<int> cells_;
  std::vector<Node> nodes_;
};

} // namespace thermovem
