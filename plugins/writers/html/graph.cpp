#include "html/graph.hpp"

#include "support/markup.hpp"

#include <thermovem/mesh.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

namespace thermovem::writers {
namespace {

struct Node {
  std::string name;
  Point centre;

  [[nodiscard]] Point half_size() const { return {16 + 4.2 * double(name.size()), 18}; }
  /// Where the way from its centre towards a point leaves its box, and a gap beyond.
  [[nodiscard]] Point exit(Point towards) const {
    const Point way = towards - centre;
    return centre +
           std::min((half_size().x + 4) / std::abs(way.x), (half_size().y + 4) / std::abs(way.y)) *
               way;
  }
};

std::string label(Point at, const std::string& text, const char* style) {
  return fmt::format(R"(<text x="{:.0f}" y="{:.0f}" text-anchor="middle" {}>{}</text>)", at.x,
                     at.y + 5, style, escaped(text));
}

/// It bends to its right, which keeps it clear of the arrow that comes back.
std::string arrow(const Node& from, const Node& to, const std::string& names) {
  const Point way = to.centre - from.centre;
  const Point bend = from.centre + 0.5 * way + 0.22 * Point{-way.y, way.x};
  const Point start = from.exit(bend);
  const Point end = to.exit(bend);
  return fmt::format(R"(<path d="M{:.0f} {:.0f}Q{:.0f} {:.0f} {:.0f} {:.0f}" fill="none" )"
                     R"-(stroke="#667085" stroke-width="1.5" marker-end="url(#tip)"/>)-",
                     start.x, start.y, bend.x, bend.y, end.x, end.y) +
         label(0.25 * (start + end) + 0.5 * bend, names,
               R"(fill="#b54708" stroke="#fff" stroke-width="8" paint-order="stroke")");
}

} // namespace

std::string graph_svg(const std::vector<std::array<std::string, 3>>& wires) {
  std::map<std::string, Node> nodes;
  std::map<std::pair<std::string, std::string>, std::string> arrows;
  for (const auto& [provider, name, user] : wires) {
    nodes[provider].name = provider;
    nodes[user].name = user;
    if (provider != user) {
      std::string& names = arrows[{provider, user}];
      names.append(names.empty() ? "" : ", ").append(name);
    }
  }
  const double growth = std::max(1.0, double(nodes.size()) / 6);
  const Point size = growth * Point{560, nodes.size() > 2 ? 360.0 : 200.0};
  double angle = std::numbers::pi;
  for (auto& entry : nodes) {
    entry.second.centre = {size.x * (0.5 + 0.33 * std::cos(angle)),
                           size.y * (0.5 + 0.4 * std::sin(angle))};
    angle += 2 * std::numbers::pi / double(nodes.size());
  }

  std::string svg = fmt::format(
      R"(<svg viewBox="0 0 {:.0f} {:.0f}" role="img" font-size="14"><marker id="tip" )"
      R"(viewBox="0 0 10 10" refX="9" refY="5" markerWidth="7" markerHeight="7" orient="auto">)"
      R"(<path d="M0 0L10 5L0 10z" fill="#667085"/></marker>)",
      size.x, size.y);
  for (const auto& [ends, names] : arrows) {
    svg += arrow(nodes[ends.first], nodes[ends.second], names);
  }
  for (const auto& [name, node] : nodes) {
    const Point half = node.half_size();
    svg += fmt::format(R"(<rect x="{:.0f}" y="{:.0f}" width="{:.0f}" height="{:.0f}" rx="9" )"
                       R"(fill="#eff6ff" stroke="#0072b2"/>)",
                       node.centre.x - half.x, node.centre.y - half.y, 2 * half.x, 2 * half.y) +
           label(node.centre, name, R"(fill="#1d2939")");
  }
  return svg + "</svg>";
}

} // namespace thermovem::writers
