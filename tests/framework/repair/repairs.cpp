#include "framework/kernel/mesh/polygon.hpp"
#include "tests/framework/repair/fixture.hpp"

#include <boost/test/unit_test.hpp>

#include <random>

using namespace thermovem;
using namespace thermovem::test;

namespace {

/// Two unit squares side by side.
const std::vector<Point> six{{0, 0}, {1, 0}, {2, 0}, {2, 1}, {1, 1}, {0, 1}};

void add_rectangle(MeshData& data, Point low, Point high) {
  const int first = static_cast<int>(data.vertices.size());
  data.vertices.insert(data.vertices.end(), {low, {high.x, low.y}, high, {low.x, high.y}});
  data.add_cell(std::array{first, first + 1, first + 2, first + 3});
}

MeshData rectangles(const std::vector<std::array<Point, 2>>& list) {
  MeshData data;
  for (const auto& [low, high] : list) {
    add_rectangle(data, low, high);
  }
  return data;
}

void add_quadtree(MeshData& data, Point low, double size, std::mt19937& random) {
  if (size < 0.02 || (size < 1 && random() % 3 == 0)) {
    add_rectangle(data, low, low + Point{size, size});
    return;
  }
  for (const Point corner : {Point{0, 0}, Point{1, 0}, Point{0, 1}, Point{1, 1}}) {
    add_quadtree(data, low + size / 2 * corner, size / 2, random);
  }
}

} // namespace

BOOST_AUTO_TEST_SUITE(repairs, *boost::unit_test::tolerance(1e-12))

BOOST_AUTO_TEST_CASE(clockwise_and_repeated_cells_keep_their_regions) {
  MeshData data = polygons(six, {{0, 5, 4, 1}, {1, 2, 3, 4}, {4, 5, 0, 1}});
  data.regions = {{"a", {0}}, {"b", {2, 1}}};
  const Loaded loaded = build(data);
  check_mentions(loaded.notices, {"1 clockwise cell", "1 cell listed twice"});
  BOOST_TEST(loaded.mesh.cell_count() == 2);
  BOOST_TEST(region_area(loaded.mesh, "a") == 1.0);
  BOOST_TEST(region_area(loaded.mesh, "b") == 2.0);
}

BOOST_AUTO_TEST_CASE(vertices_are_merged_and_dropped) {
  MeshData data = polygons(six, {{0, 1, 1, 4, 5, 0}, {6, 2, 3, 4, 7}, {1, 6, 4}});
  data.vertices.insert(data.vertices.end(), {{1, 0}, {1 + 1e-11, 1}, {9, 9}});
  data.z = {5, 5, 5, 5, 5, 5, 5, 5, -1};
  data.boundaries = {{"floor", {{6, 2}, {0, 1}}}, {"stray", {{8, 0}}}};
  const Loaded loaded = build(data);
  check_mentions(loaded.notices, {"2 duplicate vertices", "1 unused vertex", "4 zero-length edges",
                                  "constant z = 5", "fewer than three", "boundary 'stray'"});
  BOOST_TEST(loaded.mesh.vertices.size() == 6);
  BOOST_TEST(loaded.mesh.edges.size() == 7);
  BOOST_TEST(boundary_length(loaded.mesh, "floor") == 2.0);
}

BOOST_AUTO_TEST_CASE(boundary_layers_and_short_edges_are_left_alone) {
  const Loaded layers = build(rectangles({{{{0, 0}, {1, 1e-8}}}, {{{0, 1e-8}, {1, 1}}}}));
  BOOST_TEST(layers.mesh.vertices.size() == 6);
  const Loaded clipped =
      build(polygons({{0, 0}, {1, 0}, {1, 1 - 1e-5}, {1 - 1e-5, 1}, {0, 1}}, {{0, 1, 2, 3, 4}}));
  BOOST_TEST(clipped.notices == "");
}

BOOST_AUTO_TEST_CASE(hanging_nodes_split_named_edges) {
  MeshData data = rectangles({{{{0, 0}, {1, 1}}}, {{{1, 0}, {2, 0.3}}}, {{{1, 0.3}, {2, 1}}}});
  data.boundaries = {{"seam", {{2, 1}}}};
  const Loaded loaded = build(data);
  check_mentions(loaded.notices, {"1 hanging node", "(1, 0.3)"});
  BOOST_TEST(loaded.mesh.vertices_of(0).size() == 5);
  BOOST_TEST(loaded.mesh.boundaries.at("seam").size() == 2);
  BOOST_TEST(outline_length(loaded.mesh) == 6.0);
}

BOOST_AUTO_TEST_CASE(turned_quadtrees_in_single_precision_are_sewn_up) {
  std::mt19937 random(2);
  for (int trial = 0; trial < 6; ++trial) {
    MeshData data;
    add_quadtree(data, {}, 1, random);
    for (Point& vertex : data.vertices) {
      vertex = {float(0.6 * vertex.x - 0.8 * vertex.y), float(0.8 * vertex.x + 0.6 * vertex.y)};
    }
    const Mesh mesh = build(data).mesh;
    BOOST_TEST(std::abs(outline_length(mesh) - 4) < 1e-6);
    check_sound(mesh);
  }
}

BOOST_AUTO_TEST_CASE(separate_pieces_are_kept) {
  const Loaded loaded =
      build(rectangles({{{{0, 0}, {1, 1}}}, {{{1, 1}, {2, 2}}}, {{{5, 0}, {6, 1}}}}));
  check_mentions(loaded.notices, {"3 pieces"});
  BOOST_TEST(total_area(loaded.mesh) == 3.0);
}

BOOST_AUTO_TEST_CASE(bad_cells_are_refused_by_number_and_place) {
  check_mentions(refusal(polygons(six, {{0, 1, 4, 5}, {1, 3, 2, 4}})),
                 {"raw", "cell 2 intersects itself near ("});
  check_mentions(refusal(polygons(six, {{0, 1, 4, 2, 3, 4}})), {"cell 1 intersects itself"});
  check_mentions(refusal(polygons({{0, 2}, {-1, -2}, {2, 1}, {-2, 1}, {1, -2}}, {{0, 1, 2, 3, 4}})),
                 {"intersects itself"});
  check_mentions(refusal(polygons(six, {{0, 1, 2}})), {"cell 1 at (0, 0) has no area"});
  check_mentions(refusal(polygons(six, {{0, 1, 4}, {0, 1}})), {"cell 2 has 2 corners"});
  check_mentions(refusal(polygons(six, {{0, 1, 4}, {0, 6, 4}})), {"cell 2", "out of range"});
  check_mentions(refusal(polygons({{0, 0}, {1, NAN}, {0, 1}}, {{0, 1, 2}})), {"vertex 2", "NaN"});
  check_mentions(refusal(polygons(six, {})), {"no 2D cells"});
  MeshData bent = polygons(six, {{0, 1, 4, 5}, {1, 2, 3, 4}});
  bent.z = {0, 0, 1, 1, 0, 0};
  check_mentions(refusal(bent), {"3D", "(2, 0)"});
}

BOOST_AUTO_TEST_CASE(overlaps_of_every_kind_are_refused) {
  check_mentions(refusal(polygons(six, {{0, 1, 4}, {1, 2, 4}, {1, 3, 4}})),
                 {"three cells, 1, 2 and 3", "(1, 0)", "(1, 1)"});
  check_mentions(refusal(polygons(six, {{0, 1, 4}, {0, 1, 5}})), {"cells 1 and 2 overlap"});
  const std::array<Point, 2> square{{{0, 0}, {9, 9}}};
  for (const std::array<Point, 2>& other : std::vector<std::array<Point, 2>>{
           {{{8, 8}, {20, 20}}}, {{{1, 1}, {2, 2}}}, {{{-50, 1}, {10, 2}}}, {{{5, 0}, {12, 9}}}}) {
    check_mentions(refusal(rectangles({square, other})), {"cells 1 and 2 overlap", "("});
  }
}

BOOST_AUTO_TEST_CASE(a_fan_that_winds_twice_is_refused) {
  MeshData data;
  data.vertices.emplace_back();
  for (int i = 0; i < 9; ++i) {
    const double angle = 4 * M_PI * i / 9;
    data.vertices.push_back({std::cos(angle), std::sin(angle)});
    data.add_cell(std::array{0, 1 + i, 1 + (i + 1) % 9});
  }
  check_mentions(refusal(data), {"overlap"});
}

BOOST_AUTO_TEST_SUITE_END()
