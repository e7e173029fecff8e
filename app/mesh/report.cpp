#include "app/mesh/report.hpp"

#include "app/run/warnings.hpp"
#include "framework/kernel/mesh/box_tree.hpp"
#include "framework/kernel/mesh/geometry.hpp"
#include "framework/kernel/mesh/names.hpp"
#include "framework/kernel/mesh/polygon.hpp"
#include "framework/repair/draft.hpp"
#include "framework/repair/gaps.hpp"

#include <boost/math/quadrature/gauss.hpp>
#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <numeric>

namespace thermovem::app {
namespace {

constexpr std::size_t worst_listed = 3;

/// A measure of shape that is 1 or more, and larger for worse cells.
struct Measure {
  const char* key;
  const char* meaning;
  std::vector<double> values;

  [[nodiscard]] std::vector<int> worst_cells() const {
    std::vector<int> cells(values.size());
    std::iota(cells.begin(), cells.end(), 0);
    const auto end = cells.begin() + std::ptrdiff_t(std::min(worst_listed, cells.size()));
    std::partial_sort(cells.begin(), end, cells.end(), [&](int a, int b) {
      return std::pair(values[a], b) > std::pair(values[b], a);
    });
    return {cells.begin(), end};
  }
  [[nodiscard]] double median() const {
    std::vector<double> sorted = values;
    const auto middle = sorted.begin() + std::ssize(sorted) / 2;
    std::nth_element(sorted.begin(), middle, sorted.end());
    return *middle;
  }
};

struct Group {
  std::string name;
  std::size_t count;
  double size; ///< A length or an area.
  std::size_t interior = 0;
  std::string same_as; ///< For a number: the name of the same group.
};

double length_along(const Path& path) {
  const auto speed = [&](double s) { return length(path.tangent(s)); };
  return path.is_curved() ? boost::math::quadrature::gauss<double, 20>::integrate(speed, 0.0, 1.0)
                          : path.chord();
}

Box box_round(const ShapedMesh& mesh) {
  constexpr int steps = 64; // They miss the top of a circle by a hundred-thousandth of an edge.
  std::vector<Point> points = mesh.vertices;
  for (const auto& arc : mesh.arcs) {
    const Path path = path_of_edge(mesh, mesh.arcs, arc.first);
    for (int i = 1; mesh.edges[arc.first].cells[1] < 0 && i < steps; ++i) {
      points.push_back(path.at(double(i) / steps));
    }
  }
  return Box::around(points);
}

class Survey {
public:
  explicit Survey(const ShapedMesh& mesh) : box(box_round(mesh)), pieces(count_pieces(mesh)) {
    const AnyMesh whole(mesh);
    const Geometry geometry(whole);
    std::vector<Point> polygon;
    for (int cell = 0; cell < mesh.cell_count(); ++cell) {
      gather(mesh.vertices, mesh.vertices_of(cell), polygon);
      add_cell(polygon, geometry.measure(cell));
    }
    std::vector<char> named(mesh.edges.size());
    for (const auto& [name, edges] : mesh.boundaries) {
      Group& group = boundaries.emplace_back(start_group(mesh.boundaries, name));
      for (const int edge : edges) {
        group.size += length_along(path_of_edge(mesh, mesh.arcs, edge));
        group.interior += static_cast<std::size_t>(mesh.edges[edge].cells[1] >= 0);
        named[edge] = 1;
      }
    }
    for (const int edge : outline_edges(mesh)) {
      unnamed_edges += static_cast<int>(named[edge] == 0);
    }
    for (const auto& [name, cells] : mesh.regions) {
      Group& group = regions.emplace_back(start_group(mesh.regions, name));
      for (const int cell : cells) {
        group.size += geometry.measure(cell);
      }
    }
  }

  Box box;
  int pieces;
  double area = 0;
  std::array<std::size_t, 2> corners{max_cell_corners, 0};
  std::array<double, 2> diameters{HUGE_VAL, 0};
  int non_convex = 0, unnamed_edges = 0;
  std::array<Measure, 2> measures{Measure{"aspect_ratio", "diameter^2 / (2 area)", {}},
                                  Measure{"edge_ratio", "diameter / shortest edge", {}}};
  std::vector<Group> boundaries, regions;

private:
  static Group start_group(const std::map<std::string, std::vector<int>>& groups,
                           const std::string& name) {
    const std::vector<int>& members = groups.at(name);
    return {name, members.size(), 0, 0, named_twin(groups, name)};
  }

  void add_cell(std::span<const Point> polygon, double cell_area) {
    const std::size_t count = polygon.size();
    double diameter = 0;
    double shortest = HUGE_VAL;
    bool convex = true;
    for (std::size_t i = 0; i < count; ++i) {
      const Point side = polygon[(i + 1) % count] - polygon[i];
      const Point next = polygon[(i + 2) % count] - polygon[(i + 1) % count];
      shortest = std::min(shortest, length(side));
      convex = convex && cross(side, next) >= -1e-6 * std::abs(dot(side, next));
      for (std::size_t j = 0; j < i; ++j) {
        diameter = std::max(diameter, length(polygon[i] - polygon[j]));
      }
    }
    area += cell_area;
    corners = {std::min(corners[0], count), std::max(corners[1], count)};
    diameters = {std::min(diameters[0], diameter), std::max(diameters[1], diameter)};
    non_convex += convex ? 0 : 1;
    measures[0].values.push_back(diameter * diameter / (2 * cell_area));
    measures[1].values.push_back(diameter / shortest);
  }
};

/// A group's number stands beside its name.
std::string list_groups(const std::vector<Group>& groups, const char* members, const char* size) {
  std::map<std::string, std::string> numbers;
  for (const Group& group : groups) {
    if (!group.same_as.empty()) {
      numbers[group.same_as] += " = " + group.name;
    }
  }
  std::string text;
  for (const Group& group : groups) {
    if (group.same_as.empty()) {
      text += fmt::format("  {:<20} {:>8} {}, {} {:.8g}{}\n", group.name + numbers[group.name],
                          group.count, members, size, group.size,
                          group.interior > 0 ? fmt::format(" ({} inside)", group.interior) : "");
    }
  }
  return text;
}

} // namespace

std::string mesh_report_text(const ShapedMesh& mesh) {
  const Survey survey(mesh);
  std::string text =
      fmt::format("{} cells, {} vertices, {} edges{}{}\nArea {:.10g}, from {} to {}\n",
                  mesh.cell_count(), mesh.vertices.size(), mesh.edges.size(),
                  mesh.arcs.empty() ? "" : fmt::format(" ({} curved)", mesh.arcs.size()),
                  survey.pieces > 1 ? fmt::format(", in {} pieces", survey.pieces) : "",
                  survey.area, to_text(survey.box.low), to_text(survey.box.high));
  text += "\nBoundaries\n" + list_groups(survey.boundaries, "edges", "length");
  if (survey.unnamed_edges > 0) {
    text += fmt::format("  {:<20} {:>8} edges; name them in [mesh.boundaries]\n", "(no name)",
                        survey.unnamed_edges);
  }
  if (!survey.regions.empty()) {
    text += "\nRegions\n" + list_groups(survey.regions, "cells", "area");
  }
  text += fmt::format("\nQuality\n  {} to {} corners, diameters {:.3g} to {:.3g}, {} not convex\n",
                      survey.corners[0], survey.corners[1], survey.diameters[0],
                      survey.diameters[1], survey.non_convex);
  for (const Measure& measure : survey.measures) {
    text += fmt::format("  {}: median {:.3g}, worst\n", measure.meaning, measure.median());
    for (const int cell : measure.worst_cells()) {
      text += fmt::format("    {:>9.4g} at {}\n", measure.values[cell],
                          to_text(centroid(mesh.polygon(cell))));
    }
  }
  const std::string warnings = warning_lines(mesh_warnings(mesh));
  return warnings.empty() ? text : text + "\n" + warnings;
}

std::string mesh_report_json(const ShapedMesh& mesh) {
  using Json = nlohmann::json;
  const Survey survey(mesh);
  Json boundaries = Json::object();
  for (const Group& group : survey.boundaries) {
    boundaries[group.name] = {{"edges", group.count}, {"length", group.size}};
  }
  Json regions = Json::object();
  for (const Group& group : survey.regions) {
    regions[group.name] = {{"cells", group.count}, {"area", group.size}};
  }
  Json quality{{"corners", survey.corners},
               {"diameters", survey.diameters},
               {"non_convex_cells", survey.non_convex}};
  for (const Measure& measure : survey.measures) {
    quality[measure.key]["median"] = measure.median();
    for (const int cell : measure.worst_cells()) {
      const Point at = centroid(mesh.polygon(cell));
      quality[measure.key]["worst"].push_back(
          {{"value", measure.values[cell]}, {"at", {at.x, at.y}}});
    }
  }
  Json warnings = Json::array();
  for (const Warning& warning : mesh_warnings(mesh)) {
    warnings.push_back({{"kind", warning.kind}, {"text", warning.text}});
  }
  const Json report{
      {"format", 1},
      {"dimension", 2},
      {"cells", mesh.cell_count()},
      {"vertices", mesh.vertices.size()},
      {"edges", mesh.edges.size()},
      {"curved_edges", mesh.arcs.size()},
      {"area", survey.area},
      {"box", {survey.box.low.x, survey.box.low.y, survey.box.high.x, survey.box.high.y}},
      {"pieces", survey.pieces},
      {"boundaries", boundaries},
      {"regions", regions},
      {"quality", quality},
      {"warnings", warnings}};
  return report.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

} // namespace thermovem::app
