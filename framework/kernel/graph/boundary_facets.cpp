#include "framework/kernel/graph/boundary_facets.hpp"

#include "framework/names/mesh_parts.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace thermovem {

BoundaryFacets::BoundaryFacets(const Wiring& wiring)
    : mesh_(wiring.mesh), physics_(wiring.physics), scope_(wiring.scope) {
  for (int facet = 0; facet < mesh_.facet_count(); ++facet) {
    if (inner_side(mesh_, facet, physics_.active).cell >= 0 && !image_of(facet)) {
      (mesh_.is_on_axis(facet) ? axis_ : outline_).push_back(facet);
    }
  }
}

std::vector<Side> BoundaryFacets::sides_of(int facet) const {
  std::vector<Side> sides;
  for (const int cell : mesh_.cells_of(facet)) {
    if (cell >= 0 && physics_.active[cell] != 0) {
      sides.push_back(side_of(mesh_, facet, cell));
    }
  }
  return sides;
}

std::optional<int> BoundaryFacets::image_of(int facet) const {
  const auto image = mesh_.images().find(facet);
  if (image == mesh_.images().end() || sides_of(facet).empty() || sides_of(image->second).empty()) {
    return std::nullopt;
  }
  return image->second;
}

std::vector<int> BoundaryFacets::selected(const Value& on) const {
  std::vector<int> facets;
  for (const Value& name : name_list(on)) {
    const auto remark = [&](const std::string& text) {
      scope_.remarks.push_back(fmt::format("{}: '{}' {}", on.key, name.text, text));
    };
    std::array<std::vector<int>, 3> by_side_count;
    for (const int facet : name.text == "all" ? outline_ : boundary_named(mesh_, name)) {
      by_side_count[sides_of(facet).size()].push_back(facet);
    }
    auto& [outside, outline, inner] = by_side_count;
    if (outline.empty() && inner.empty()) {
      name.fail(fmt::format("no {} of '{}' is on the boundary of {}; it lies outside the cells "
                            "where this physics holds",
                            mesh_.facet_word(), name.text, physics_.source.key));
    }
    // A condition such as "y > 0.8" catches the borders of regions in passing.
    if (!inner.empty() && (outline.empty() || !scope_.selected_boundaries.contains(name.text))) {
      facets.insert(facets.end(), inner.begin(), inner.end());
      remark(fmt::format("has {} {}s inside, which take the condition on both sides", inner.size(),
                         mesh_.facet_word()));
    }
    if (std::erase_if(outline, [&](int facet) { return mesh_.is_on_axis(facet); }) > 0) {
      remark("has edges on the axis, which take no condition");
    }
    if (std::ranges::any_of(outline, [&](int facet) { return image_of(facet).has_value(); })) {
      remark("is a periodic side, but this entry makes it a boundary of its field");
    }
    facets.insert(facets.end(), outline.begin(), outline.end());
  }
  return facets;
}

} // namespace thermovem
