#include "framework/kernel/graph/boundary_edges.hpp"

#include "framework/names/mesh_parts.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace thermovem {

BoundaryEdges::BoundaryEdges(const Wiring& wiring)
    : mesh_(wiring.mesh), physics_(wiring.physics), scope_(wiring.scope) {
  for (int edge = 0; edge < std::ssize(mesh_.edges); ++edge) {
    if (inner_side(mesh_, edge, physics_.active).cell >= 0 && !image_of(edge)) {
      (mesh_.is_on_axis(edge) ? axis_ : outline_).push_back(edge);
    }
  }
}

std::vector<Side> BoundaryEdges::sides_of(int edge) const {
  std::vector<Side> sides;
  for (const int cell : mesh_.edges[edge].cells) {
    if (cell >= 0 && physics_.active[cell] != 0) {
      sides.push_back(side_of(mesh_, edge, cell));
    }
  }
  return sides;
}

std::optional<int> BoundaryEdges::image_of(int edge) const {
  const auto image = mesh_.images.find(edge);
  if (image == mesh_.images.end() || sides_of(edge).empty() || sides_of(image->second).empty()) {
    return std::nullopt;
  }
  return image->second;
}

std::vector<int> BoundaryEdges::selected(const Value& on) const {
  std::vector<int> edges;
  for (const Value& name : name_list(on)) {
    const auto remark = [&](const std::string& text) {
      scope_.remarks.push_back(fmt::format("{}: '{}' {}", on.key, name.text, text));
    };
    std::array<std::vector<int>, 3> by_side_count;
    for (const int edge : name.text == "all" ? outline_ : boundary_named(mesh_, name)) {
      by_side_count[sides_of(edge).size()].push_back(edge);
    }
    auto& [outside, outline, inner] = by_side_count;
    if (outline.empty() && inner.empty()) {
      name.fail(fmt::format("no edge of '{}' is on the boundary of {}; it lies outside the cells "
                            "where this physics holds",
                            name.text, physics_.source.key));
    }
    // A condition such as "y > 0.8" catches the borders of regions in passing.
    if (!inner.empty() && (outline.empty() || !scope_.selected_boundaries.contains(name.text))) {
      edges.insert(edges.end(), inner.begin(), inner.end());
      remark(
          fmt::format("has {} edges inside, which take the condition on both sides", inner.size()));
    }
    if (std::erase_if(outline, [&](int edge) { return mesh_.is_on_axis(edge); }) > 0) {
      remark("has edges on the axis, which take no condition");
    }
    if (std::ranges::any_of(outline, [&](int edge) { return image_of(edge).has_value(); })) {
      remark("is a periodic side, but this entry makes it a boundary of its field");
    }
    edges.insert(edges.end(), outline.begin(), outline.end());
  }
  return edges;
}

} // namespace thermovem
