#include "framework/repair/extrude.hpp"

#include <thermovem/solid_source.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <numbers>
#include <numeric>

namespace thermovem {
namespace {

Settings extrusion_settings(const Value& table, const Settings::Evaluator& evaluator) {
  if (table.type != Value::Type::table) {
    table.fail("expected a table, as in { depth = 1, layers = 4 }");
  }
  Declaration declaration;
  declaration.number("depth", "The mesh reaches from z = 0 to this")
      .at_least(1 / max_coordinate)
      .at_most(max_coordinate);
  declaration.integer("layers", "The number of cells along z").at_least(1);
  declaration.number("grading", "Positive makes the layers thinner towards both ends")
      .at_least(-1)
      .at_most(1)
      .otherwise("0");
  declaration.texts("sides", "The names of the sides at z = 0 and at z = depth")
      .count(2)
      .otherwise("['back', 'front']");
  return {declaration, table, evaluator};
}

void check_extrusion(const Settings& settings, const Mesh& plane) {
  const double layers = settings.integer("layers");
  const auto count = [](const auto& items) { return static_cast<double>(items.size()); };
  if (layers * plane.cell_count() > max_mesh_cells ||
      (layers + 1) * count(plane.vertices) > max_mesh_vertices) {
    settings.fail("layers",
                  fmt::format("{} layers of {} cells exceed the limits of {} cells and "
                              "{} vertices; take fewer",
                              layers, plane.cell_count(), max_mesh_cells, max_mesh_vertices));
  }
  for (int cell = 0; cell < plane.cell_count(); ++cell) {
    if (std::ssize(plane.edges_of(cell)) + 2 > max_cell_faces) {
      settings.fail("layers", fmt::format("the cell at {} would have more than {} faces; split it",
                                          to_text(centroid(plane.polygon(cell))), max_cell_faces));
    }
  }
  for (const std::string& name : settings.texts("sides")) {
    if (name.empty() || name == "all" || plane.boundaries.contains(name)) {
      settings.fail("sides", fmt::format("the name '{}' is taken; give the new sides other names, "
                                         R"(as in sides = ["near", "far"])",
                                         name));
    }
  }
}

/// The faces come in this order: those on the edges, layer by layer, and then the copies of the
/// cells, from z = 0 upwards.
void add_prisms(const Mesh& plane, int layers, SolidMesh& solid) {
  const int cells = plane.cell_count();
  const int edges = static_cast<int>(plane.edges.size());
  const int vertices = static_cast<int>(plane.vertices.size());
  for (int layer = 0; layer < layers; ++layer) {
    for (const Edge& edge : plane.edges) {
      const int from = edge.vertices[0] + layer * vertices;
      const int to = edge.vertices[1] + layer * vertices;
      solid.faces.add(std::array{from, to, to + vertices, from + vertices});
      solid.face_cells.push_back(
          {edge.cells[0] + layer * cells, edge.cells[1] < 0 ? -1 : edge.cells[1] + layer * cells});
    }
  }
  std::vector<int> list;
  for (int level = 0; level <= layers; ++level) {
    for (int cell = 0; cell < cells; ++cell) {
      list.assign(plane.vertices_of(cell).begin(), plane.vertices_of(cell).end());
      std::ranges::for_each(list, [&](int& vertex) { vertex += level * vertices; });
      const int above = level < layers ? cell + level * cells : -1;
      if (level == 0) {
        std::reverse(list.begin() + 1, list.end());
      }
      const int face = solid.faces.add(list);
      solid.face_cells.push_back(level == 0 ? std::array{above, -1}
                                            : std::array{cell + (level - 1) * cells, above});
      if (above >= 0) {
        list = {face, face + cells};
        for (const int edge : plane.edges_of(cell)) {
          list.push_back(edge + level * edges);
        }
        solid.cell_faces.add(list);
      }
    }
  }
}

Parts in_every_layer(const Parts& parts, int layers, int stride) {
  Parts stacked;
  for (const auto& [name, members] : parts) {
    std::vector<int>& all = stacked[name];
    for (int layer = 0; layer < layers; ++layer) {
      for (const int member : members) {
        all.push_back(member + layer * stride);
      }
    }
  }
  return stacked;
}

} // namespace

ShapedSolid extrude(const ShapedMesh& plane, const Value& table,
                    const Settings::Evaluator& evaluator, const Notice& notice) {
  const Settings settings = extrusion_settings(table, evaluator);
  check_extrusion(settings, plane);
  const int layers = settings.integer("layers");
  const int cells = plane.cell_count();
  const int edges = static_cast<int>(plane.edges.size());
  ShapedSolid solid;
  for (int level = 0; level <= layers; ++level) {
    constexpr double turn = 2 * std::numbers::pi;
    const double s = static_cast<double>(level) / layers;
    const double graded =
        level == layers ? 1 : s - settings.number("grading") * std::sin(turn * s) / turn;
    for (const Point vertex : plane.vertices) {
      solid.vertices.emplace_back(vertex.x, vertex.y, graded * settings.number("depth"));
    }
    if (level > 0 &&
        solid.vertices.back().z <= solid.vertices[level * plane.vertices.size() - 1].z) {
      settings.fail("grading", "the outer layers would have no thickness; take a smaller value");
    }
  }
  add_prisms(plane, layers, solid);
  solid.boundaries = in_every_layer(plane.boundaries, layers, edges);
  solid.regions = in_every_layer(plane.regions, layers, cells);
  for (const int end : {0, 1}) {
    std::vector<int>& side = solid.boundaries[settings.texts("sides")[end]];
    side.resize(side.size() + cells);
    std::iota(side.end() - cells, side.end(), layers * (edges + end * cells));
  }
  if (!plane.arcs.empty() && notice) {
    notice(fmt::format("mesh.extrude: {} curved edges become flat faces, so the error of the shape "
                       "falls only with the square of their length",
                       plane.arcs.size()));
  }
  return solid;
}

} // namespace thermovem
