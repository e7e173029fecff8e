// The coupling graph: laws and physics are its nodes, and the names that they use its edges.
#pragma once

#include "framework/kernel/graph/components.hpp"

namespace thermovem {

struct CouplingGraph {
  CouplingGraph() = default;
  CouplingGraph(const Components& components, const Names& names);

  /// The physics that must be solved together, each group after those that it depends on. Within a
  /// group they stand in the order written.
  std::vector<std::vector<int>> groups;
  std::vector<std::array<std::string, 3>> wires; ///< Provider, name and user.
  std::string dot;                               ///< A drawing, in the language of Graphviz.
};

} // namespace thermovem
