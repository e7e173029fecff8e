#include "framework/names/case_mesh.hpp"

#include "framework/case/case_file.hpp"
#include "framework/names/mesh_parts.hpp"
#include "framework/names/selectors.hpp"
#include "framework/repair/load_mesh.hpp"
#include "framework/repair/periodic.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace thermovem {
namespace {

void turn_round_axis(const Value& axis, ShapedMesh& mesh) {
  const int radial = axis.text == "x" ? 1 : 0;
  const auto radius = [&](Point at) { return coordinate(at, radial); };
  const auto [inner, outer] = std::ranges::minmax(mesh.vertices, {}, radius);
  // A file in single precision puts a vertex this near to the axis, as a share of the largest
  // radius.
  const double on_axis = 1e-6 * std::abs(radius(outer));
  const auto refuse_beyond = [&](Point at) {
    if (radius(at) < -on_axis) {
      axis.fail(
          fmt::format("the mesh reaches across its axis, to {}; keep only the half with {} >= 0",
                      to_text(at), radial == 0 ? "x" : "y"));
    }
  };
  refuse_beyond(inner);
  for (const auto& arc : mesh.arcs) {
    std::ranges::for_each(fine_polygon(mesh, mesh.arcs, mesh.edges[arc.first].cells[0]),
                          refuse_beyond);
  }
  for (Point& vertex : mesh.vertices) {
    (radial == 0 ? vertex.x : vertex.y) *= radius(vertex) <= on_axis ? 0 : 1;
  }
  mesh.radial = radial;
}

std::vector<std::array<Value, 2>> periodic_pairs(const Value& list, const AnyMesh& mesh) {
  const std::string form = R"(expected pairs of boundaries, as in [["left", "right"]])";
  if (list.type != Value::Type::list) {
    list.fail(form);
  }
  const bool is_one_pair = !list.items.empty() && list.items[0].type != Value::Type::list;
  std::vector<std::array<Value, 2>> pairs;
  for (const Value& pair : is_one_pair ? std::vector{list} : list.items) {
    if (pair.type != Value::Type::list || pair.items.size() != 2) {
      pair.fail(form);
    }
    const std::vector<Value> names = name_list(pair);
    for (const Value& name : names) {
      boundary_named(mesh, name);
    }
    pairs.push_back({names[0], names[1]});
  }
  return pairs;
}

} // namespace

AnyMesh mesh_of_case(Value& case_table, Scope& scope, Loader& loader,
                     const std::function<void(const std::string&)>& notice) {
  Value table = table_or_empty(case_table, "mesh");
  std::variant<ShapedMesh, ShapedSolid> loaded = load_any_mesh(
      table, loader, scope.evaluator(), notice,
      [&](const Value& formula) { return function_of_position(scope, formula); },
      table_or_empty(case_table, "physics"));
  const Value keys = kernel_keys(table, loader);
  if (const Value* axis = keys.find("axis")) {
    turn_round_axis(*axis, std::get<ShapedMesh>(loaded));
  }
  const auto assemble = [](auto& parts) { return AnyMesh(std::move(parts)); };
  AnyMesh mesh = std::visit(assemble, loaded);
  scope.define_space(mesh.dimension(), mesh.radial(), table);
  name_parts(scope, table, mesh);
  if (const Value* periodic = keys.find("periodic")) {
    const std::vector<std::array<Value, 2>> pairs = periodic_pairs(*periodic, mesh);
    loaded = std::move(mesh).release();
    std::visit([&](auto& parts) { join_periodic_sides(pairs, parts); }, loaded);
    mesh = std::visit(assemble, loaded);
  }
  set_entry(case_table, std::move(table));
  return mesh;
}

} // namespace thermovem
