#include "framework/repair/slits.hpp"

#include "framework/kernel/mesh/locator.hpp"
#include "framework/repair/draft.hpp"
#include "framework/repair/dual_mesh.hpp"
#include "framework/repair/gaps.hpp"
#include "tests/framework/repair/fixture.hpp"

#include <thermovem/simulation.hpp>

#include <boost/test/unit_test.hpp>
#include <fmt/format.h>

using namespace thermovem;
using namespace thermovem::test;

namespace {

/// A 4 by 2 box of triangles whose two rows have their own vertices on y = 1 where from < x < to.
/// The sides of that slit are called `below` and `above`, unless a name is empty.
MeshData slit_box(double from, double to, const std::string& below, const std::string& above) {
  MeshData data;
  for (const double y : {0, 1, 1, 2}) {
    for (const double x : {0, 1, 2, 3, 4}) {
      data.vertices.push_back({x, y});
    }
  }
  const auto upper = [&](int x) { return x > from && x < to ? 10 + x : 5 + x; };
  for (int x = 0; x < 4; ++x) {
    for (const auto& [a, b, c, d] :
         {std::array{x, x + 1, x + 6, x + 5}, std::array{upper(x), upper(x + 1), x + 16, x + 15}}) {
      data.add_cell(std::array{a, b, c});
      data.add_cell(std::array{a, c, d});
    }
    if (x >= from && x + 1 <= to) {
      data.boundaries[below].push_back({x + 5, x + 6});
      data.boundaries[above].push_back({upper(x), upper(x + 1)});
    }
  }
  data.boundaries.erase("");
  return data;
}

std::string as_obj(const MeshData& data) {
  std::string text;
  for (const Point vertex : data.vertices) {
    text += fmt::format("v {} {} 0\n", vertex.x, vertex.y);
  }
  for (std::size_t i = 0; i < data.cell_vertices.size(); ++i) {
    text += fmt::format("{} {}", i % 3 == 0 ? "\nf" : "", data.cell_vertices[i] + 1);
  }
  for (const auto& [name, segments] : data.boundaries) {
    text += "\ng " + name;
    for (const auto& [from, to] : segments) {
      text += fmt::format("\nl {} {}", from + 1, to + 1);
    }
  }
  return text + "\n";
}

/// Checks a slit of length 2 whose sides are "lower" and "upper".
void check_two_sides(const Mesh& mesh) {
  BOOST_TEST(outline_length(mesh) == 16.0);
  BOOST_TEST(count_pieces(mesh) == 1);
  BOOST_TEST(mesh_warnings(mesh).empty());
  for (const std::string name : {"lower", "upper"}) {
    BOOST_TEST(boundary_length(mesh, name) == 2.0);
    for (const int index : mesh.boundaries.at(name)) {
      const Edge& edge = mesh.edges[index];
      BOOST_TEST(edge.cells[1] == -1);
      const bool runs_left = mesh.vertices[edge.vertices[1]].x < mesh.vertices[edge.vertices[0]].x;
      BOOST_TEST(runs_left == (name == "lower"));
    }
  }
}

} // namespace

BOOST_AUTO_TEST_SUITE(slits, *boost::unit_test::tolerance(1e-10))

BOOST_AUTO_TEST_CASE(each_side_keeps_its_names_and_the_tips_are_shared) {
  const Loaded loaded = build(slit_box(1, 3, "lower", "upper"));
  check_mentions(loaded.notices, {"slit open along 2 edges", "'lower', 'upper'"});
  check_two_sides(loaded.mesh);
  BOOST_TEST(loaded.mesh.vertices.size() == 16);
  BOOST_TEST(slit_edges(loaded.mesh).size() == 4);
}

BOOST_AUTO_TEST_CASE(a_name_on_one_side_serves_both) {
  BOOST_TEST(boundary_length(build(slit_box(1, 3, "", "plate")).mesh, "plate") == 4.0);
  BOOST_TEST(boundary_length(build(slit_box(1, 3, "0", "plate")).mesh, "plate") == 4.0);
  const Mesh from_the_wall = build(slit_box(-1, 3, "plate", "")).mesh;
  BOOST_TEST(boundary_length(from_the_wall, "plate") == 6.0);
  BOOST_TEST(from_the_wall.vertices.size() == 18);
}

BOOST_AUTO_TEST_CASE(one_without_a_name_is_closed) {
  BOOST_TEST(outline_length(build(slit_box(1, 3, "", "")).mesh) == 12.0);
  BOOST_TEST(outline_length(build(slit_box(1, 3, "0", "0")).mesh) == 12.0);
}

BOOST_AUTO_TEST_CASE(the_sides_need_not_match) {
  MeshData data = slit_box(1, 3, "lower", "upper");
  data.vertices[12].x = 2.3;
  const Mesh mesh = build(data).mesh;
  check_two_sides(mesh);
  BOOST_TEST(mesh.boundaries.at("upper").size() == 3);
}

BOOST_AUTO_TEST_CASE(a_named_curve_with_hanging_nodes_is_no_slit) {
  MeshData data =
      polygons({{0, 0}, {2, 0}, {2, 1}, {0, 1}, {1, 1}, {0, 2}, {1, 2}, {2, 2}, {3, 0}, {3, 2}},
               {{0, 1, 2, 3}, {3, 4, 6, 5}, {4, 2, 7, 6}, {1, 8, 9, 7, 2}});
  data.boundaries = {{"line", {{3, 2}}}};
  const Loaded loaded = build(data);
  BOOST_TEST(outline_length(loaded.mesh) == 10.0);
  BOOST_TEST(loaded.notices.find("slit") == std::string::npos);
}

BOOST_AUTO_TEST_CASE(the_dual_and_a_converted_file_keep_it) {
  const Mesh mesh = build(slit_box(1, 3, "lower", "upper")).mesh;
  MeshData dual = dual_mesh(mesh).polygons;
  check_two_sides(build(dual).mesh);
  dual.conforming = false; // So that every cell is checked.
  check_two_sides(build(dual).mesh);

  Scratch scratch;
  const std::string file = scratch.write("a.obj", as_obj(slit_box(1, 3, "lower", "upper")));
  BOOST_TEST(command({"mesh", "convert", file, scratch.path("a.vtu")}).status == 0);
  check_two_sides(load_file(scratch.path("a.vtu")).mesh);
  check_mentions(command({"mesh", "convert", file, scratch.path("a.off")}).err,
                 {"slits will be closed"});
}

BOOST_AUTO_TEST_CASE(a_point_of_another_mesh_is_found_on_its_own_side) {
  const Mesh mesh = build(slit_box(1, 3, "lower", "upper")).mesh;
  const Mesh other = build(dual_mesh(mesh).polygons).mesh;
  const Locator locator(mesh);
  int on_slit = 0;
  for (int cell = 0; cell < other.cell_count(); ++cell) {
    const std::vector<Point> corners = other.polygon(cell);
    for (int side = 0; side < std::ssize(corners); ++side) {
      if (corners[side].y == 1 && std::abs(corners[side].x - 2) < 0.9) {
        const int found = locator.nearest(other, {cell, side, corners[side]}).cell;
        BOOST_TEST((centroid(mesh.polygon(found)).y > 1) == (centroid(corners).y > 1));
        ++on_slit;
      }
    }
  }
  BOOST_TEST(on_slit == 10);
}

BOOST_AUTO_TEST_CASE(separate_parts_are_joined_unless_the_case_says_otherwise) {
  Scratch scratch;
  const std::string file = scratch.write("a.obj", as_obj(slit_box(-1, 5, "lower", "upper")));
  const Loaded joined = load_file(file);
  check_mentions(joined.notices, {"joined separate parts along 'lower', 'upper'", "mesh.slits"});
  BOOST_TEST(outline_length(joined.mesh) == 12.0);
  BOOST_TEST(outline_length(load("slits = ['upper'], file = '" + file + "'").mesh) == 20.0);
  check_mentions(refusal("slits = ['uper'], file = '" + file + "'"), {"mesh.slits", "upper"});

  const auto describe = [&](const std::string& entries) {
    const std::string text =
        "mesh.file = 'a.obj'\n[physics.heat]\nplugin = 'heat'\nconductivity = 1\nboundary = [" +
        entries + "]\n";
    return command({"mesh", "info", scratch.write("a.toml", text)}).err;
  };
  check_mentions(describe("{on = 'lower', temperature = 0}, {on = 'upper', temperature = 1}"),
                 {"slit open"});
  check_mentions(describe("{on = ['lower', 'upper'], temperature = 0}"), {"joined"});
}

BOOST_AUTO_TEST_CASE(the_case_may_close_them_all) {
  Scratch scratch;
  const std::string file = scratch.write("a.obj", as_obj(slit_box(1, 3, "lower", "upper")));
  BOOST_TEST(outline_length(load("slits = [], file = '" + file + "'").mesh) == 12.0);
}

// Between two plates 1 apart, a unit force drives 1/12 of a fluid of unit viscosity.
BOOST_AUTO_TEST_CASE(fluid_sticks_to_both_sides) {
  Scratch scratch;
  scratch.write("a.obj", as_obj(slit_box(-1, 5, "plate", "")));
  Simulation simulation(scratch.write("a.toml", R"(
    mesh = { file = "a.obj", slits = ["plate"], boundaries = { in = "x == 0", out = "x == 4" } }
    quantities.Q = { flow_rate = "out" }
    [physics.flow]
    plugin = "navier_stokes"
    viscosity = 1
    force = [1, 0]
    boundary = [{ on = ["in", "out"], outflow = true }])"));
  simulation.solve();
  BOOST_TEST(simulation.quantity("Q") == 2.0 / 12);
}

BOOST_AUTO_TEST_SUITE_END()
