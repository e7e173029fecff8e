#include "tests/framework/repair/fixture.hpp"

#include "framework/case/case_file.hpp"
#include "framework/kernel/mesh/polygon.hpp"
#include "framework/names/selectors.hpp"
#include "framework/repair/draft.hpp"
#include "framework/repair/load_mesh.hpp"

#include <boost/test/unit_test.hpp>

namespace thermovem::test {
namespace {

double length_of(const Mesh& mesh, const std::vector<int>& edges) {
  double sum = 0;
  for (const int edge : edges) {
    const auto [from, to] = mesh.edges[edge].vertices;
    sum += length(mesh.vertices[to] - mesh.vertices[from]);
  }
  return sum;
}

} // namespace

Loaded load(const std::string& table) {
  Value keys = parse_value("{" + table + "}", "mesh", "test");
  Loader loader({});
  Scope scope({});
  Loaded loaded;
  const SpaceFormulas formulas = [&](const Value& formula) {
    return
        [size = function_of_position(scope, formula)](Position at) { return size(at.in_plane()); };
  };
  loaded.mesh = std::get<ShapedMesh>(load_any_mesh(
      keys, loader, scope.evaluator(),
      [&](const std::string& text) { loaded.notices += text + "\n"; }, formulas));
  for (const PluginUse& plugin : loader.loaded()) {
    loaded.plugins.push_back(plugin.name);
  }
  return loaded;
}

Loaded load_file(const std::string& path) { return load("file = '" + path + "'"); }

Loaded build(const MeshData& data) {
  Loaded loaded;
  loaded.mesh =
      build_mesh(data, "raw", [&](const std::string& text) { loaded.notices += text + "\n"; });
  return loaded;
}

MeshData polygons(std::vector<Point> vertices, const std::vector<std::vector<int>>& cells) {
  MeshData data;
  data.vertices = std::move(vertices);
  for (const std::vector<int>& cell : cells) {
    data.add_cell(cell);
  }
  return data;
}

std::string refusal(const std::string& table) {
  return message_of<InputError>([&] { load(table); });
}

std::string refusal(const MeshData& data) {
  return message_of<InputError>([&] { build(data); });
}

std::string refusal_of_contents(const std::string& contents) {
  Scratch scratch;
  return refusal("file = '" + scratch.write("input", contents) + "'");
}

std::string sample_path(const std::string& name) {
  return source_path("tests/plugins/mesh_readers/samples/" + name);
}

double total_area(const Mesh& mesh) {
  double sum = 0;
  for (int cell = 0; cell < mesh.cell_count(); ++cell) {
    sum += signed_area(mesh.polygon(cell));
  }
  return sum;
}

double region_area(const Mesh& mesh, const std::string& name) {
  double sum = 0;
  for (const int cell : mesh.regions.at(name)) {
    sum += signed_area(mesh.polygon(cell));
  }
  return sum;
}

double boundary_length(const Mesh& mesh, const std::string& name) {
  return length_of(mesh, mesh.boundaries.at(name));
}

double outline_length(const Mesh& mesh) { return length_of(mesh, outline_edges(mesh)); }

void check_sound(const Mesh& mesh) {
  MeshData data;
  data.vertices = mesh.vertices;
  data.cell_start = mesh.cell_start;
  data.cell_vertices = mesh.cell_vertices;
  BOOST_TEST(build(data).notices == "");
}

} // namespace thermovem::test
