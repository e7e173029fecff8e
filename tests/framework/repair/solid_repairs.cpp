// What is repaired in a mesh of polyhedra, what is refused, and what is warned of.
#include "framework/repair/baffles.hpp"
#include "framework/repair/gaps.hpp"
#include "tests/framework/repair/solid_fixture.hpp"

#include <boost/test/unit_test.hpp>

#include <algorithm>
#include <numbers>
#include <random>

namespace thermovem::test {
namespace {

using boost::test_tools::tolerance;

double surface_area(const SolidMesh& mesh) { return area_of_faces(mesh, surface_faces(mesh)); }

/// Moves the inner vertices of a mesh of the unit cube, by up to `reach` along each axis.
void shake(SolidMeshData& data, double reach, unsigned seed) {
  std::mt19937 random(seed);
  std::uniform_real_distribution<double> step(-reach, reach);
  for (Position& at : data.vertices) {
    for (const int axis : {0, 1, 2}) {
      at[axis] += at[axis] > 0 && at[axis] < 1 ? step(random) : 0;
    }
  }
}

/// Two blocks that share the plane x = 1, but no vertices. The second may be smaller or set off.
SolidMeshData two_blocks(Position low, Position high, std::array<int, 3> cells) {
  SolidMeshData data = block_of({1, 2, 2});
  add_block(data, low, high, cells, "second_");
  return data;
}

/// A wall of 2 x 2 faces in the middle of 2 x 4 x 4 cells, named from both sides on shared
/// vertices.
SolidMeshData block_with_baffle() {
  SolidMeshData data = block_of({2, 4, 4});
  for (const int cell : {10, 12, 18, 20}) {
    data.boundaries["hot"].add(data.faces[data.cell_faces[cell][1]]);
    data.boundaries["cold"].add(data.faces[data.cell_faces[cell + 1][0]]);
  }
  return data;
}

} // namespace

BOOST_AUTO_TEST_SUITE(solid_repairs)

BOOST_AUTO_TEST_CASE(a_sound_mesh_is_left_as_it_is) {
  const Solid solid = repaired(block_of({3, 2, 2}));
  BOOST_TEST(solid.notices == "");
  BOOST_TEST(solid.mesh.faces.size() == 52);
  BOOST_TEST(solid.mesh.boundaries.at("y1").size() == 6);
  BOOST_TEST(mesh_warnings(solid.mesh).empty());
}

BOOST_AUTO_TEST_CASE(cells_taken_apart_are_put_together_at_any_scale) {
  for (unsigned seed = 0; seed < 3; ++seed) {
    const SolidMesh whole =
        load_solid_table("generator = 'voronoi', cells = [3, 3, 2], seed = " + std::to_string(seed))
            .mesh;
    SolidMeshData data = taken_apart(whole, seed);
    const double scale = std::pow(1e-4, seed);
    std::ranges::for_each(data.vertices,
                          [&](Position& at) { at = scale * (at + Position(30, 0, 0)); });
    const Solid solid = repaired(data);
    check_mentions(solid.notices, {"duplicate vertices"});
    BOOST_TEST(solid.mesh.vertices.size() == whole.vertices.size());
    BOOST_TEST(solid.mesh.faces.size() == whole.faces.size());
    BOOST_TEST(total_volume(solid.mesh) / std::pow(scale, 3) == 1, tolerance(1e-11));
  }
}

BOOST_AUTO_TEST_CASE(warped_faces_are_split_and_keep_their_names) {
  for (unsigned seed = 0; seed < 4; ++seed) {
    SolidMeshData data = block_of({3, 3, 3});
    data.boundaries["inner"].add(data.faces[data.cell_faces[13][0]]);
    shake(data, 0.12, seed);
    const Solid solid = repaired(data);
    check_mentions(solid.notices, {"split 54 warped faces"});
    BOOST_TEST(solid.mesh.boundaries.at("inner").size() >= 2);
    BOOST_TEST(total_volume(solid.mesh) == 1, tolerance(1e-13));
    BOOST_TEST(surface_area(solid.mesh) == 6, tolerance(1e-13));
  }
}

BOOST_AUTO_TEST_CASE(thin_layers_on_a_saddle_keep_their_volume) {
  SolidMeshData data;
  add_block(data, {0, 0, 0}, {1, 1, 3e-3}, {2, 2, 3});
  std::ranges::for_each(data.vertices, [](Position& at) { at.z += 0.5 * at.x * at.y; });
  const SolidMesh mesh = repaired(data).mesh;
  for (int cell = 0; cell < mesh.cell_count(); ++cell) {
    BOOST_TEST(volume_of(mesh, cell) == 0.25e-3, tolerance(1e-10));
  }
}

BOOST_AUTO_TEST_CASE(degenerate_and_repeated_cells) {
  SolidMeshData data;
  data.vertices = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1},
                   {1, 0, 1}, {0, 1, 1}, {0, 0, 2}, {9, 9, 9}};
  add_hexahedron(data, {0, 1, 2, 2, 3, 4, 5, 5}); // A prism.
  add_hexahedron(data, {3, 4, 5, 5, 6, 6, 6, 6}); // A tetrahedron.
  add_hexahedron(data, {3, 4, 5, 5, 3, 4, 5, 5}); // A layer of no thickness.
  add_hexahedron(data, {1, 2, 0, 0, 4, 5, 3, 3});
  data.regions = {{"a", {0}}, {"b", {1, 2, 3}}};
  data.boundaries["nowhere"].add(std::array{0, 1, 7});
  const Solid solid = repaired(data);
  check_mentions(solid.notices, {"1 unused vertex", "collapsed edges", "1 cell listed twice",
                                 "1 cell collapsed", "boundary 'nowhere'"});
  BOOST_TEST(solid.mesh.faces.size() == 8);
  BOOST_TEST(total_volume(solid.mesh) == 2.0 / 3, tolerance(1e-14));
  BOOST_TEST(solid.mesh.regions.at("b") == (std::vector{0, 1}));
}

BOOST_AUTO_TEST_CASE(a_cell_gets_its_own_hanging_nodes) {
  SolidMeshData data;
  data.vertices = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {0.5, 0, 0}};
  add_polyhedron(data, {{0, 4, 2}, {4, 1, 2}, {0, 1, 3}, {1, 2, 3}, {2, 0, 3}});
  check_mentions(repaired(data).notices, {"inserted 1 hanging node"});
}

BOOST_AUTO_TEST_CASE(hanging_faces_are_joined_even_if_warped) {
  for (const double twist : {0.0, 0.2}) {
    SolidMeshData data = two_blocks({1, 0, 0}, {2, 1, 1}, {1, 4, 4});
    std::ranges::for_each(data.vertices,
                          [&](Position& at) { at.x += at.x == 1 ? twist * at.y * at.z : 0; });
    const Solid solid = repaired(data);
    check_mentions(solid.notices,
                   {"hanging faces", "joined separate parts along 'second_x0', 'x1'"});
    BOOST_TEST(total_volume(solid.mesh) == 2, tolerance(1e-12));
    BOOST_TEST(surface_area(solid.mesh) == 10, tolerance(1e-12));
    BOOST_TEST(solid.mesh.boundaries.at("x1") == solid.mesh.boundaries.at("second_x0"));
  }
}

BOOST_AUTO_TEST_CASE(parts_that_touch_along_a_plane_are_joined) {
  std::mt19937 random(3);
  std::uniform_real_distribution<double> share(0, 1);
  for (int trial = 0; trial < 12; ++trial) {
    // The first lies in the middle of one face. The others are turned, and may reach over the edge.
    const double side = trial == 0 ? 0.2 : 0.2 + 0.5 * share(random);
    const double angle = trial < 4 ? 0 : share(random);
    const Point middle = trial == 0 ? Point{0.25, 0.25} : Point{0.5, trial < 4 ? 1 : 0.5};
    SolidMeshData data = two_blocks({1, -side / 2, -side / 2}, {2, side / 2, side / 2}, {1, 3, 2});
    for (Position& at : std::span(data.vertices).subspan(18)) {
      at = {at.x, middle.x + std::cos(angle) * at.y - std::sin(angle) * at.z,
            middle.y + std::sin(angle) * at.y + std::cos(angle) * at.z};
    }
    const SolidMesh mesh = repaired(data).mesh;
    const double touching = side * side * (middle.y == 1 ? 0.5 : 1);
    BOOST_TEST(surface_area(mesh) == 6 + 4 * side + 2 * side * side - 2 * touching,
               tolerance(1e-6));
    BOOST_TEST(area_of_faces(mesh, mesh.boundaries.at("x1")) == 1, tolerance(1e-6));
  }
}

BOOST_AUTO_TEST_CASE(faulty_cells_are_refused) {
  const auto changed = [](const std::function<void(SolidMeshData&)>& change) {
    SolidMeshData data = block_of({2, 1, 1});
    change(data);
    return refusal_of_solid(data);
  };
  check_mentions(changed([](auto& data) { data.vertices[3].z = NAN; }), {"vertex 4", "NaN"});
  check_mentions(changed([](auto& data) { data.faces.items[5] = 12; }), {"face 2", "out of range"});
  check_mentions(changed([](auto& data) { data.cell_faces = {}; }), {"no 3D cells"});
  check_mentions(changed([](auto& data) { data.cell_faces.items.pop_back(); }), {"do not match"});
  check_mentions(changed([](auto& data) { data.cell_faces.items[11] = 10; }),
                 {"cell 2 near (0.75, 0.5, 0.5) is open", "missing face"});
  check_mentions(changed([](auto& data) {
                   std::ranges::for_each(data.vertices,
                                         [](Position& at) { at.x = at.x == 1 ? 0.2 : at.x; });
                 }),
                 {"cells 1 and 2 overlap", "inverted"});
  check_mentions(changed([](auto& data) {
                   std::ranges::for_each(data.vertices, [](Position& at) {
                     at = {at.x + 0.1 * at.z, at.y + 0.3 * at.z, 0};
                   });
                 }),
                 {"cell 1", "no volume"});
  check_mentions(changed([](auto& data) { std::swap(data.vertices[0], data.vertices[3]); }),
                 {"cell 1", "intersects itself"});
  check_mentions(changed([](auto& data) {
                   data.vertices[11] = {0.75, 0.5, -0.3};
                 }),
                 {"cell 2", "intersects itself"});
}

BOOST_AUTO_TEST_CASE(whatever_is_accepted_of_a_damaged_mesh_is_sound) {
  std::mt19937 random(7);
  const auto any_of = [&](auto& list) -> auto& { return list[random() % list.size()]; };
  int accepted = 0;
  for (int trial = 0; trial < 400; ++trial) {
    SolidMeshData data = block_of({2, 1 + trial % 2, 1});
    for (int change = 0; change < 2; ++change) {
      Position& vertex = any_of(data.vertices);
      if (random() % 2 == 0) {
        vertex = any_of(data.vertices);
      } else {
        vertex[static_cast<int>(random() % 3)] = 0.25 * static_cast<double>(random() % 5);
      }
    }
    try {
      repaired(data);
      ++accepted;
    } catch (const InputError& error) {
      check_mentions(error.what(), {"raw: ", "cell"});
    }
  }
  BOOST_TEST(accepted > 100);
}

BOOST_AUTO_TEST_CASE(overlapping_parts_are_refused) {
  for (const auto& [low, high] : {std::pair<Position, Position>{{0.9, 0, 0}, {2, 1, 1}},
                                  {{0.1, 0.1, 0.1}, {0.2, 0.2, 0.2}},
                                  {{0.9, 0.9, 0}, {2, 2, 1}},
                                  {{0.9, 0.9, -3}, {4, 4, 4}}}) {
    check_mentions(refusal_of_solid(two_blocks(low, high, {1, 1, 1})), {"overlap near", "and 5"});
  }
  // One corner reaches into the second block, and its edges only graze that block's faces.
  SolidMeshData data = two_blocks({1, 0, 0.5}, {2, 0.25, 1}, {1, 1, 1});
  data.vertices[9].x = 1.3;
  check_mentions(refusal_of_solid(data), {"overlap near"});
}

BOOST_AUTO_TEST_CASE(a_named_baffle_stays_open) {
  const Solid solid = repaired(block_with_baffle());
  const SolidMesh& mesh = solid.mesh;
  check_mentions(solid.notices, {"kept a slit open along 4 faces of 'cold', 'hot'"});
  BOOST_TEST(mesh.vertices.size() == 3 * 5 * 5 + 1); // The rim is shared.
  BOOST_TEST(slit_faces(mesh).size() == 8);
  for (const int face : mesh.boundaries.at("hot")) {
    BOOST_TEST(centroid_of(mesh, mesh.face_cells[face][0]).x < 0.5);
  }
  BOOST_TEST(mesh_warnings(solid.mesh).empty());
  BOOST_TEST(slit_faces(build_solid(block_with_baffle(), "raw", {}, {PartNames{}, {}})).empty());

  SolidMeshData one_sheet = block_with_baffle();
  one_sheet.boundaries.erase("cold");
  BOOST_TEST(repaired(one_sheet).notices == "");
  const SolidMesh cut = build_solid(one_sheet, "raw", {}, {PartNames{"hot"}, {}});
  check_promises(cut);
  BOOST_TEST(cut.boundaries.at("hot") == slit_faces(cut));
}

BOOST_AUTO_TEST_CASE(narrow_gaps_are_warned_of) {
  const auto warnings = [](double gap) {
    SolidMeshData data = two_blocks({1 + gap, 0, 0}, {2, 1, 1}, {1, 3, 3});
    data.boundaries.clear();
    return mesh_warnings(repaired(data).mesh);
  };
  BOOST_TEST(warnings(1e-6).empty()); // It is closed.
  BOOST_TEST(warnings(0.1).empty());
  BOOST_REQUIRE(warnings(0.002).size() == 1);
  check_mentions(warnings(0.002)[0].text, {"along 13 faces", "gap of 0.002"});

  // The finer block arches over the faces of the coarser one.
  SolidMeshData data = two_blocks({1, 0, 0}, {2, 1, 1}, {1, 4, 3});
  for (Position& at : data.vertices) {
    at.x += at.x == 1 && (at.y == 0.25 || at.y == 0.75) ? 0.03 : 0;
  }
  BOOST_TEST(mesh_warnings(repaired(data).mesh).size() == 1);
}

BOOST_AUTO_TEST_SUITE_END()

} // namespace thermovem::test
