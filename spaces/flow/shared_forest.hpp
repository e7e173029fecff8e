// Sums along a forest whose nodes belong to the members of a team. Each member works on its own
// nodes, and only the branches that lead from one member to another are sent.
#pragma once

#include <thermovem/team.hpp>

namespace thermovem {

class SharedForest {
public:
  SharedForest() = default;
  /// Each node comes after its parent, which is -1 for a root.
  SharedForest(const Team& team, std::span<const int> parents, std::span<const int> owners);

  /// In their order. The values in the next two calls belong to these.
  [[nodiscard]] const std::vector<int>& own_nodes() const { return own_nodes_; }
  /// Adds to each value those of all its ancestors. The whole team calls it, like the next.
  void sum_from_roots(std::span<double> values) const;
  /// Adds to each value those of all its descendants.
  void sum_from_leaves(std::span<double> values) const;

private:
  struct Node {
    int parent;   ///< Among the own nodes, or -1.
    int crossing; ///< The last one on the way from its root, or -1.
  };

  const Team* team_ = nullptr;
  std::vector<int> own_nodes_;
  std::vector<Node> nodes_;
  std::vector<Node> crossings_; ///< The branches between two members, of the whole team.
};

} // namespace thermovem
