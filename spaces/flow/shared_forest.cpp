#include "spaces/flow/shared_forest.hpp"

namespace thermovem {

SharedForest::SharedForest(const Team& team, std::span<const int> parents,
                           std::span<const int> owners)
    : team_(&team) {
  const int rank = team.rank();
  std::vector<Node> as_parent(parents.size()); // What each node passes on to its children.
  for (int node = 0; node < std::ssize(parents); ++node) {
    Node own = parents[node] < 0 ? Node{-1, -1} : as_parent[parents[node]];
    if (parents[node] >= 0 && owners[parents[node]] != owners[node]) {
      crossings_.push_back(own);
      own = {-1, static_cast<int>(crossings_.size()) - 1};
    }
    as_parent[node] = {owners[node] == rank ? static_cast<int>(nodes_.size()) : -1, own.crossing};
    if (owners[node] == rank) {
      own_nodes_.push_back(node);
      nodes_.push_back(own);
    }
  }
}

void SharedForest::sum_from_roots(std::span<double> values) const {
  for (std::size_t i = 0; i < nodes_.size(); ++i) {
    values[i] += nodes_[i].parent < 0 ? 0 : values[nodes_[i].parent];
  }
  std::vector<double> above(crossings_.size());
  for (std::size_t c = 0; c < above.size(); ++c) {
    above[c] = crossings_[c].parent < 0 ? 0 : values[crossings_[c].parent];
  }
  team_->sum(above);
  for (std::size_t c = 0; c < above.size(); ++c) {
    above[c] += crossings_[c].crossing < 0 ? 0 : above[crossings_[c].crossing];
  }
  for (std::size_t i = 0; i < nodes_.size(); ++i) {
    values[i] += nodes_[i].crossing < 0 ? 0 : above[nodes_[i].crossing];
  }
}

void SharedForest::sum_from_leaves(std::span<double> values) const {
  std::vector<double> below(crossings_.size());
  for (std::size_t i = 0; i < nodes_.size(); ++i) {
    if (nodes_[i].crossing >= 0) {
      below[nodes_[i].crossing] += values[i];
    }
  }
  team_->sum(below);
  for (std::size_t c = below.size(); c-- > 0;) {
    if (crossings_[c].crossing >= 0) {
      below[crossings_[c].crossing] += below[c];
    }
    if (crossings_[c].parent >= 0) {
      values[crossings_[c].parent] += below[c];
    }
  }
  for (std::size_t i = nodes_.size(); i-- > 0;) {
    if (nodes_[i].parent >= 0) {
      values[nodes_[i].parent] += values[i];
    }
  }
}

} // namespace thermovem
