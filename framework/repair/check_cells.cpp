// What can be refused by looking at one number or one cell at a time.
#include "framework/kernel/mesh/box_tree.hpp"
#include "framework/kernel/mesh/polygon.hpp"
#include "framework/repair/draft.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>

namespace thermovem {
namespace {

void check_indices(const Draft& draft) {
  const MeshData& data = draft.data;
  const auto is_vertex = [&](int index) { return index >= 0 && index < std::ssize(data.vertices); };
  for (int cell = 0; cell < data.cell_count(); ++cell) {
    const int corners = data.cell_start[cell + 1] - data.cell_start[cell];
    if (corners < 3 || corners > max_cell_corners) {
      draft.fail(fmt::format("cell {} has {} corners; a cell needs 3 to {}", cell + 1, corners,
                             max_cell_corners));
    }
  }
  if (data.cell_start.front() != 0 || data.cell_start.back() != std::ssize(data.cell_vertices) ||
      (!data.z.empty() && data.z.size() != data.vertices.size())) {
    draft.fail("the lengths of the mesh's arrays do not match");
  }
  const auto wrong =
      std::find_if_not(data.cell_vertices.begin(), data.cell_vertices.end(), is_vertex);
  if (wrong != data.cell_vertices.end()) {
    const auto after = std::upper_bound(data.cell_start.begin(), data.cell_start.end(),
                                        wrong - data.cell_vertices.begin());
    draft.fail(fmt::format("cell {} has a vertex index out of range: there are {} vertices",
                           after - data.cell_start.begin(), data.vertices.size()));
  }
  for (const auto& [name, segments] : data.boundaries) {
    for (const auto& [from, to] : segments) {
      if (!is_vertex(from) || !is_vertex(to)) {
        draft.fail("boundary '" + name + "' has a vertex index out of range");
      }
    }
  }
  for (const auto& [name, cells] : data.regions) {
    for (const int cell : cells) {
      if (cell < 0 || cell >= data.cell_count()) {
        draft.fail("region '" + name + "' has a cell index out of range");
      }
    }
  }
}

void check_coordinates(const Draft& draft) {
  const MeshData& data = draft.data;
  for (std::size_t i = 0; i < data.vertices.size(); ++i) {
    for (const double value :
         {data.vertices[i].x, data.vertices[i].y, data.z.empty() ? 0.0 : data.z[i]}) {
      check_coordinate(draft, i, value);
    }
  }
}

/// Only vertices that cells use count: files also hold construction points.
void check_flat(const Draft& draft) {
  const MeshData& data = draft.data;
  const int first = data.cell_vertices[0];
  int farthest = first;
  double extent = 0;
  for (const int vertex : data.cell_vertices) {
    const Point offset = data.vertices[vertex] - data.vertices[first];
    extent = std::max({extent, std::abs(offset.x), std::abs(offset.y)});
    if (std::abs(data.z[vertex] - data.z[first]) > std::abs(data.z[farthest] - data.z[first])) {
      farthest = vertex;
    }
  }
  if (std::abs(data.z[farthest] - data.z[first]) > 1e-6 * extent) {
    draft.fail(fmt::format("this is a 3D mesh: z is {:.8g} at {} but {:.8g} at {}; give a 2D mesh "
                           "in a plane of constant z",
                           data.z[first], to_text(data.vertices[first]), data.z[farthest],
                           to_text(data.vertices[farthest])));
  }
  if (std::abs(data.z[first]) > 1e-6 * extent) {
    draft.notice(fmt::format("{}: dropped the constant z = {:.8g}", draft.source, data.z[first]));
  }
}

} // namespace

std::optional<Point> self_contact(std::span<const Point> polygon) {
  const std::size_t count = polygon.size();
  for (std::size_t i = 0; i < count; ++i) {
    const std::size_t after = (i + 1) % count;
    const Point a = polygon[i];
    const Point b = polygon[after];
    const double reach = 1e-12 * length(b - a);
    for (std::size_t j = 0; j < count; ++j) {
      if (j != i && j != after &&
          (distance_to_segment(a, b, polygon[j]) <= reach ||
           segments_cross(a, b, polygon[j], polygon[(j + 1) % count]))) {
        return polygon[j];
      }
    }
  }
  return {};
}

void check_coordinate(const Provenance& provenance, std::size_t vertex, double value) {
  if (!(std::abs(value) <= max_coordinate)) {
    provenance.fail(fmt::format("vertex {} has a coordinate that is {}", vertex + 1,
                                std::isnan(value) ? "NaN" : "beyond 1e30"));
  }
}

void check_raw_data(const Draft& draft) {
  const MeshData& data = draft.data;
  if (data.cell_count() <= 0) {
    draft.fail("there are no 2D cells; mesh the surfaces, and save them with the curves");
  }
  if (data.cell_count() > max_mesh_cells || std::ssize(data.vertices) > max_mesh_vertices) {
    draft.fail(fmt::format("{} cells on {} vertices exceed the limits of {} and {}",
                           data.cell_count(), data.vertices.size(), max_mesh_cells,
                           max_mesh_vertices));
  }
  check_indices(draft);
  check_coordinates(draft);
  if (!data.z.empty()) {
    check_flat(draft);
  }
}

void orient_cells(Draft& draft) {
  std::size_t turned = 0;
  std::vector<Point> polygon;
  for (int cell = 0; cell < draft.data.cell_count(); ++cell) {
    const std::span<int> corners = draft.corners(cell);
    gather(draft.data.vertices, corners, polygon);
    const double area = signed_area(polygon);
    if (area < 0) {
      std::reverse(corners.begin() + 1, corners.end());
      std::reverse(polygon.begin() + 1, polygon.end());
      ++turned;
    }
    if (polygon.size() > 3 && !is_strictly_convex(polygon)) {
      if (const std::optional<Point> place = self_contact(polygon)) {
        draft.fail(fmt::format("cell {} intersects itself near {}; list its corners in order round "
                               "it, each once",
                               draft.numbers[cell], to_text(*place)));
      }
    }
    const Box box = Box::around(polygon);
    if (std::abs(area) <= std::max(1e-12 * dot(box.high - box.low, box.high - box.low), 1e-60)) {
      draft.fail(fmt::format("cell {} at {} has no area; remove it", draft.numbers[cell],
                             to_text(polygon[0])));
    }
  }
  draft.report(turned, "reversed", "clockwise cell", "clockwise cells", "");
}

} // namespace thermovem
