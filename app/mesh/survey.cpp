#include "app/mesh/survey.hpp"

#include "framework/kernel/mesh/names.hpp"
#include "framework/repair/solid_draft.hpp"

#include <boost/math/quadrature/gauss.hpp>

#include <numbers>
#include <numeric>

namespace thermovem::app {
namespace {

constexpr std::size_t worst_listed = 3;
/// A corner counts as dented if it turns the wrong way by more than this angle.
constexpr double least_dent = 1e-6;

/// The integral over an edge of a function of the position and the tangent. It is exact for the
/// area.
template <class Function> double along_path(const Path& path, Function function) {
  return path.is_curved()
             ? boost::math::quadrature::gauss<double, 20>::integrate(
                   [&](double s) { return function(path.at(s), path.tangent(s)); }, 0.0, 1.0)
             : function(path.at(0.5), path.end - path.start);
}

double facet_size(const AnyMesh& mesh, int facet) {
  if (mesh.solid() != nullptr) {
    return length(area_vector(polygon_of(*mesh.solid(), facet)));
  }
  return along_path(path_of_edge(*mesh.plane(), mesh.plane()->arcs, facet),
                    [](Point /*at*/, Point tangent) { return length(tangent); });
}

double cell_size(const AnyMesh& mesh, int cell) {
  if (mesh.solid() != nullptr) {
    return volume_of(*mesh.solid(), cell);
  }
  const Point origin = mesh.vertex(mesh.vertices_of(cell)[0]).in_plane();
  double area = 0;
  for (const int edge : mesh.edges_of(cell)) {
    area += (mesh.cells_of(edge)[0] == cell ? 0.5 : -0.5) *
            along_path(path_of_edge(*mesh.plane(), mesh.plane()->arcs, edge),
                       [&](Point at, Point tangent) { return cross(at - origin, tangent); });
  }
  return area;
}

SolidBox box_round(const AnyMesh& mesh) {
  if (mesh.solid() != nullptr) {
    return SolidBox::around(mesh.solid()->vertices);
  }
  constexpr int steps = 64; // They miss the top of a circle by a hundred-thousandth of an edge.
  const ShapedMesh& plane = *mesh.plane();
  std::vector<Position> points(plane.vertices.begin(), plane.vertices.end());
  for (const auto& arc : plane.arcs) {
    const Path path = path_of_edge(plane, plane.arcs, arc.first);
    for (int i = 1; plane.edges[arc.first].cells[1] < 0 && i < steps; ++i) {
      points.emplace_back(path.at(double(i) / steps));
    }
  }
  return SolidBox::around(points);
}

bool is_convex_polygon(std::span<const Position> polygon) {
  const std::size_t count = polygon.size();
  bool is_convex = true;
  for (std::size_t i = 0; i < count; ++i) {
    const Position side = polygon[(i + 1) % count] - polygon[i];
    const Position next = polygon[(i + 2) % count] - polygon[(i + 1) % count];
    is_convex = is_convex && cross(side, next).z >= -least_dent * std::abs(dot(side, next));
  }
  return is_convex;
}

/// The area of the cell's surface, and whether all its corners lie behind all its faces.
std::pair<double, bool> survey_faces(const SolidMesh& mesh, int cell,
                                     std::span<const Position> corners) {
  double surface = 0;
  bool is_convex = true;
  std::vector<Position> polygon;
  for (const int face : mesh.cell_faces[cell]) {
    const Position area = area_vector(gather(mesh.vertices, mesh.faces[face], polygon));
    const Position normal = outward_sign(mesh, cell, face) * unit(area);
    surface += length(area);
    is_convex = is_convex && std::ranges::all_of(corners, [&](Position at) {
                  return dot(at - polygon[0], normal) <= least_dent * length(at - polygon[0]);
                });
  }
  return {surface, is_convex};
}

template <class Number> void widen(std::array<Number, 2>& range, Number value) {
  range = {std::min(range[0], value), std::max(range[1], value)};
}

void add_cell(const AnyMesh& mesh, int cell, double size, std::vector<Position>& corners,
              Survey& survey) {
  corners.clear();
  double diameter = 0;
  for (const int vertex : mesh.vertices_of(cell)) {
    for (const Position other : corners) {
      diameter = std::max(diameter, length(mesh.vertex(vertex) - other));
    }
    corners.push_back(mesh.vertex(vertex));
  }
  double shortest = HUGE_VAL;
  for (const int edge : mesh.edges_of(cell)) {
    const auto [from, to] = mesh.ends_of(edge);
    shortest = std::min(shortest, length(mesh.vertex(to) - mesh.vertex(from)));
  }
  survey.size += size;
  widen(survey.corners, corners.size());
  widen(survey.facets, mesh.facets_of(cell).size());
  widen(survey.diameters, diameter);
  survey.measures[1].values.push_back(diameter / shortest);
  if (mesh.solid() != nullptr) {
    const auto [surface, is_convex] = survey_faces(*mesh.solid(), cell, corners);
    survey.non_convex += is_convex ? 0 : 1;
    survey.measures[0].values.push_back(diameter * surface / (6 * std::numbers::sqrt3 * size));
  } else {
    survey.non_convex += is_convex_polygon(corners) ? 0 : 1;
    survey.measures[0].values.push_back(diameter * diameter / (2 * size));
  }
}

NamedGroup start_group(const Parts& groups, const std::string& name) {
  return {name, groups.at(name).size(), 0, 0, named_twin(groups, name)};
}

} // namespace

std::vector<int> ShapeMeasure::worst_cells() const {
  std::vector<int> cells(values.size());
  std::iota(cells.begin(), cells.end(), 0);
  const auto end = cells.begin() + std::ptrdiff_t(std::min(worst_listed, cells.size()));
  std::partial_sort(cells.begin(), end, cells.end(), [&](int a, int b) {
    return std::pair(values[a], b) > std::pair(values[b], a);
  });
  return {cells.begin(), end};
}

double ShapeMeasure::median() const {
  std::vector<double> sorted = values;
  const auto middle = sorted.begin() + std::ssize(sorted) / 2;
  std::nth_element(sorted.begin(), middle, sorted.end());
  return *middle;
}

Survey::Survey(const AnyMesh& mesh)
    : box(box_round(mesh)),
      pieces(mesh.solid() != nullptr ? count_pieces(*mesh.solid()) : count_pieces(*mesh.plane())),
      measures{ShapeMeasure{"aspect_ratio",
                            mesh.solid() != nullptr ? "diameter * surface / (6 sqrt(3) volume)"
                                                    : "diameter^2 / (2 area)",
                            {}},
               ShapeMeasure{"edge_ratio", "diameter / shortest edge", {}}} {
  std::vector<double> sizes(mesh.cell_count());
  std::vector<Position> points;
  for (int cell = 0; cell < mesh.cell_count(); ++cell) {
    sizes[cell] = cell_size(mesh, cell);
    add_cell(mesh, cell, sizes[cell], points, *this);
  }
  std::vector<char> named(mesh.facet_count());
  for (const auto& [name, members] : mesh.boundaries()) {
    NamedGroup& group = boundaries.emplace_back(start_group(mesh.boundaries(), name));
    for (const int facet : members) {
      group.size += facet_size(mesh, facet);
      group.interior += static_cast<std::size_t>(mesh.cells_of(facet)[1] >= 0);
      named[facet] = 1;
    }
  }
  for (int facet = 0; facet < mesh.facet_count(); ++facet) {
    unnamed_facets += static_cast<int>(named[facet] == 0 && mesh.cells_of(facet)[1] < 0);
  }
  for (const auto& [name, cells] : mesh.regions()) {
    NamedGroup& group = regions.emplace_back(start_group(mesh.regions(), name));
    for (const int cell : cells) {
      group.size += sizes[cell];
    }
  }
}

} // namespace thermovem::app
