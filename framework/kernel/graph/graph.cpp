// The coupling graph: laws and physics are its nodes, and the names that they use its edges.
#include "framework/kernel/graph/parts.hpp"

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

} // namespace

void Model::Parts::find_groups() {
  std::map<std::string, std::size_t> nodes; // The physics come first, by their indices.
  std::vector<const Instance*> instances;
  for (const auto* list : {&physics_instances, &law_instances}) {
    for (const Instance& instance : *list) {
      nodes.emplace(instance.table().key, instances.size());
      instances.push_back(&instance);
    }
  }
  boost::adjacency_list<> uses(instances.size());
  for (std::size_t user = 0; user < instances.size(); ++user) {
    for (const std::string& wire : instances[user]->wires) {
      boost::add_edge(user, nodes.at(scope.names.find(wire)->provider), uses);
    }
  }
  // Tarjan's algorithm numbers a component after all that it reaches: here, all that it uses.
  std::vector<int> component(instances.size());
  groups.assign(boost::strong_components(uses, component.data()), {});
  for (int i = 0; i < std::ssize(physics); ++i) {
    groups[component[i]].push_back(i);
  }
  std::erase(groups, std::vector<int>());
}

std::vector<std::array<std::string, 3>> Model::wires() const {
  std::vector<std::array<std::string, 3>> result;
  for (const auto* list : {&parts_->physics_instances, &parts_->law_instances}) {
    for (const Instance& user : *list) {
      for (const std::string& wire : user.wires) {
        result.push_back({parts_->scope.names.find(wire)->provider, wire, user.table().key});
      }
    }
  }
  return result;
}

std::string Model::graph() const {
  std::string text = "digraph coupling {\n  rankdir=LR;\n";
  for (std::size_t i = 0; i < groups().size(); ++i) {
    text += fmt::format("  subgraph cluster_{0} {{\n    label=\"solve {0}\";\n", i + 1);
    for (const int member : groups()[i]) {
      text += "    " + dot_node(parts_->physics_instances[member], "box");
    }
    text += "  }\n";
  }
  for (const Instance& law : parts_->law_instances) {
    text += "  " + dot_node(law, "ellipse");
  }
  for (const auto& [provider, name, user] : wires()) {
    text += fmt::format("  \"{}\" -> \"{}\" [label=\"{}\"];\n", dot_text(provider), dot_text(user),
                        dot_text(name));
  }
  return text + "}\n";
}

} // namespace thermovem
