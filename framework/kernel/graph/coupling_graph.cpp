#include "framework/kernel/graph/coupling_graph.hpp"

#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/strong_components.hpp>

namespace thermovem {
namespace {

std::string dot_text(const std::string& text) {
  std::string escaped;
  for (const char letter : text) {
    if (letter == '&') {
      escaped += "&amp;"; // Graphviz reads entities in labels.
    } else if (letter == '"' || letter == '\\') {
      escaped += {'\\', letter};
    } else {
      escaped += static_cast<unsigned char>(letter) < ' ' ? ' ' : letter;
    }
  }
  return escaped;
}

std::string dot_node(const Instance& instance, const std::string& shape) {
  return fmt::format("\"{0}\" [label=\"{0}\\n{1}\", shape={2}];\n", dot_text(instance.table().key),
                     dot_text(instance.table().find("plugin")->text), shape);
}

std::string drawing(const CouplingGraph& graph, const Components& components) {
  std::string text = "digraph coupling {\n  rankdir=LR;\n";
  for (std::size_t i = 0; i < graph.groups.size(); ++i) {
    text += fmt::format("  subgraph cluster_{0} {{\n    label=\"solve {0}\";\n", i + 1);
    for (const int member : graph.groups[i]) {
      text += "    " + dot_node(components.physics[member], "box");
    }
    text += "  }\n";
  }
  for (const Instance& law : components.laws) {
    text += "  " + dot_node(law, "ellipse");
  }
  for (const auto& [provider, name, user] : graph.wires) {
    text += fmt::format("  \"{}\" -> \"{}\" [label=\"{}\"];\n", dot_text(provider), dot_text(user),
                        dot_text(name));
  }
  return text + "}\n";
}

} // namespace

CouplingGraph::CouplingGraph(const Components& components, const Names& names) {
  std::map<std::string, std::size_t> nodes; // The physics come first, by their indices.
  for (const auto* list : {&components.physics, &components.laws}) {
    for (const Instance& user : *list) {
      nodes.emplace(user.table().key, nodes.size());
      for (const std::string& wire : user.wires) {
        wires.push_back({names.find(wire)->provider, wire, user.table().key});
      }
    }
  }
  boost::adjacency_list<> uses(nodes.size());
  for (const auto& [provider, name, user] : wires) {
    boost::add_edge(nodes.at(user), nodes.at(provider), uses);
  }
  // Tarjan's algorithm numbers a component after all that it reaches: here, all that it uses.
  std::vector<int> component(nodes.size());
  groups.resize(boost::strong_components(uses, component.data()));
  for (int i = 0; i < std::ssize(components.physics); ++i) {
    groups[component[i]].push_back(i);
  }
  std::erase(groups, std::vector<int>());
  dot = drawing(*this, components);
}

} // namespace thermovem
