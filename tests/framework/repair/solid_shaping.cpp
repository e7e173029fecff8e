// Extrusion, periodic sides and the search for a position, on polyhedra.
#include "framework/case/case_file.hpp"
#include "framework/kernel/mesh/solid_locator.hpp"
#include "framework/repair/periodic.hpp"
#include "tests/framework/repair/solid_fixture.hpp"

#include <boost/test/unit_test.hpp>

#include <algorithm>
#include <numbers>
#include <random>

namespace thermovem::test {
namespace {

using boost::test_tools::tolerance;

void join_named_sides(ShapedSolid& mesh, const std::string& pairs) {
  std::vector<std::array<Value, 2>> names;
  for (const Value& pair : parse_value(pairs, "mesh.periodic", "test").items) {
    names.push_back({pair.items[0], pair.items[1]});
  }
  join_periodic_sides(names, mesh);
}

/// Of a unit cube that is periodic in all directions.
void check_images_in_cube(const ShapedSolid& mesh) {
  check_promises(mesh);
  BOOST_TEST(total_volume(mesh) == 1, tolerance(1e-5));
  BOOST_TEST(mesh.images.size() == surface_faces(mesh).size());
  double miss = 0;
  for (const auto& [face, image] : mesh.images) {
    const std::vector<Position> from = polygon_of(mesh, face);
    const std::vector<Position> to = polygon_of(mesh, image);
    BOOST_REQUIRE(from.size() == to.size());
    BOOST_REQUIRE(std::abs(length(to.back() - from[0]) - 1) < 1e-5);
    for (std::size_t i = 0; i < from.size(); ++i) {
      miss = std::max(miss, length(to[to.size() - 1 - i] - from[i] - (to.back() - from[0])));
    }
  }
  BOOST_TEST(miss < 1e-15);
}

const std::string all_directions = "[['x0', 'x1'], ['y1', 'y0'], ['z0', 'z1']]";

} // namespace

BOOST_AUTO_TEST_SUITE(solid_shaping)

BOOST_AUTO_TEST_CASE(extrusion_keeps_names_and_is_sound) {
  const Solid solid = load_solid_table("generator = 'voronoi', cells = [4, 3], scale = 2, "
                                       "extrude = { depth = 0.5, layers = 4, grading = 0.5 }");
  check_promises(solid.mesh);
  BOOST_TEST(solid.mesh.cell_count() == 48);
  BOOST_TEST(total_volume(solid.mesh) == 2, tolerance(1e-12));
  for (const auto& [name, area] : {std::pair{"left", 1.0}, {"top", 1}, {"back", 4}, {"front", 4}}) {
    BOOST_TEST(area_of_faces(solid.mesh, solid.mesh.boundaries.at(name)) == area, tolerance(1e-12));
  }
  BOOST_TEST(polygon_of(solid.mesh, solid.mesh.boundaries.at("front")[0])[0].z == 0.5);
  BOOST_TEST(centroid_of(solid.mesh, 0).z == 0.25 * (0.25 - 0.25 / std::numbers::pi),
             tolerance(1e-12));
}

BOOST_AUTO_TEST_CASE(mistaken_extrusions_are_refused) {
  for (const auto& [keys, words] :
       {std::pair{"extrude = 3", "expected a table"},
        {"extrude = { depth = 1 }", "layers"},
        {"extrude = { depth = -1, layers = 1 }", "depth"},
        {"extrude = { depth = 1, layers = 10000000 }", "exceed the limits"},
        {"extrude = { depth = 1, layers = 1, sides = ['left', 'far'] }", "'left' is taken"},
        {"extrude = { depth = 1, layers = 1 }, axis = 'x'", "mesh.axis"}}) {
    const std::string table = std::string("generator = 'quads', cells = [2, 2], ") + keys;
    const std::string message = message_of<InputError>([&] { load_solid_table(table); });
    check_mentions(message, {words});
  }
}

BOOST_AUTO_TEST_CASE(periodic_sides_in_three_directions) {
  for (const std::array<int, 3> cells : {std::array{1, 1, 1}, {3, 1, 2}}) {
    ShapedSolid mesh = repaired(block_of(cells)).mesh;
    join_named_sides(mesh, all_directions);
    check_images_in_cube(mesh);
  }
  for (const auto& [pairs, words] : {std::pair{"[['x0', 'y1']]", "not translates"},
                                     {"[['x0', 'x0']]", "its own image"},
                                     {"[['x0', 'x1'], ['x1', 'x0']]", "two images"}}) {
    ShapedSolid mesh = repaired(block_of({2, 2, 2})).mesh;
    const std::string list = pairs;
    const std::string message = message_of<InputError>([&] { join_named_sides(mesh, list); });
    check_mentions(message, {words});
  }
}

BOOST_AUTO_TEST_CASE(periodic_sides_need_not_match) {
  for (const char* keys : {"'voronoi', cells = [3, 2, 2]", "'cvt', cells = [2, 3, 2], seed = 5",
                           "'voronoi', cells = [3, 3], extrude = { depth = 1, layers = 1 }"}) {
    ShapedSolid mesh = load_solid_table(std::string("generator = ") + keys).mesh;
    join_named_sides(mesh, "[['left', 'right'], ['bottom', 'top'], ['front', 'back']]");
    check_images_in_cube(mesh);
  }
  // The second side is off by round-off, as in a file with six digits.
  SolidMeshData data = block_of({2, 2, 2});
  data.vertices[14].y += 1e-6;
  ShapedSolid mesh = repaired(data).mesh;
  join_named_sides(mesh, all_directions);
  check_images_in_cube(mesh);
}

BOOST_AUTO_TEST_CASE(positions_are_found_in_cells_that_are_not_convex) {
  // An L of three unit cubes, and a fourth cube in its notch.
  SolidMeshData data;
  for (const double z : {0, 1}) {
    for (const Point at : {Point{0, 0}, {2, 0}, {2, 1}, {1, 1}, {1, 2}, {0, 2}, {2, 2}}) {
      data.vertices.emplace_back(at.x, at.y, z);
    }
  }
  std::vector<std::vector<int>> faces{{0, 1, 2, 3, 4, 5}, {7, 8, 9, 10, 11, 12}};
  for (int i = 0; i < 6; ++i) {
    faces.push_back({i, (i + 1) % 6, (i + 1) % 6 + 7, i + 7});
  }
  add_polyhedron(data, faces);
  add_hexahedron(data, {3, 2, 6, 4, 10, 9, 13, 11});
  const SolidMesh mesh = repaired(data).mesh;
  const SolidLocator locator(mesh);
  std::mt19937 random(1);
  std::uniform_real_distribution<double> anywhere(-0.5, 2.5);
  for (int i = 0; i < 300; ++i) {
    const Position at{anywhere(random), anywhere(random), anywhere(random) / 2};
    const Position inside{std::clamp(at.x, 0.0, 2.0), std::clamp(at.y, 0.0, 2.0),
                          std::clamp(at.z, 0.0, 1.0)};
    const Location found = locator.nearest(at);
    BOOST_REQUIRE(locator.touching(at).size() == (length(at - inside) == 0 ? 1 : 0));
    BOOST_REQUIRE(length(found.position - inside) < 1e-14);
    BOOST_REQUIRE(found.cell == (at.x > 1 && at.y > 1 ? 1 : 0));
  }
  const std::vector<Location> on_face = locator.touching({1.5, 1, 0.5});
  BOOST_REQUIRE(on_face.size() == 2);
  BOOST_TEST(mesh.cell_faces[0][on_face[0].side] == mesh.cell_faces[1][on_face[1].side]);
  BOOST_TEST(locator.touching({1.2, 1.2, 1}).size() == 1);
}

BOOST_AUTO_TEST_SUITE_END()

} // namespace thermovem::test
