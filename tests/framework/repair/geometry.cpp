#include "framework/kernel/mesh/locator.hpp"
#include "framework/kernel/mesh/polygon.hpp"
#include "tests/framework/repair/fixture.hpp"

#include <boost/test/unit_test.hpp>

#include <algorithm>
#include <numbers>
#include <random>
#include <set>

using namespace thermovem;
using namespace thermovem::test;

namespace {

/// Its centroid, (1.5, 19/14), lies outside it. Four corners are straight.
const std::vector<Point> u_shape{{0, 0}, {1, 0}, {2, 0}, {3, 0}, {3, 1}, {3, 3},
                                 {2, 3}, {2, 1}, {1, 1}, {1, 3}, {0, 3}, {0, 1}};

std::vector<Point> moved(std::vector<Point> polygon, double angle, double scale, Point shift) {
  for (Point& corner : polygon) {
    corner = shift + scale * Point{std::cos(angle) * corner.x - std::sin(angle) * corner.y,
                                   std::sin(angle) * corner.x + std::cos(angle) * corner.y};
  }
  return polygon;
}

void check_triangulation(const std::vector<Point>& polygon, double least_share) {
  const auto triangles = triangulate(polygon);
  BOOST_TEST_REQUIRE(triangles.size() == polygon.size() - 2);
  std::set<std::pair<int, int>> sides;
  double smallest = HUGE_VAL;
  for (const auto& [a, b, c] : triangles) {
    smallest = std::min(smallest, signed_area(std::array{polygon[a], polygon[b], polygon[c]}));
    sides.insert({{a, b}, {b, c}, {c, a}});
  }
  BOOST_TEST(smallest > least_share * signed_area(polygon));
  const int count = static_cast<int>(polygon.size());
  for (int i = 0; i < count; ++i) {
    BOOST_TEST(sides.contains({i, (i + 1) % count}));
  }
}

} // namespace

BOOST_AUTO_TEST_SUITE(geometry)

BOOST_AUTO_TEST_CASE(area_and_centroid_hold_at_any_scale_and_distance) {
  for (const double scale : {0x1p-20, 1.0, 0x1p20}) {
    const Point shift = scale * Point{1e8, -3e8};
    const std::vector<Point> polygon = moved(u_shape, 0, scale, shift);
    BOOST_TEST(signed_area(polygon) == 7 * scale * scale);
    BOOST_TEST(length(centroid(polygon) - shift - scale * Point{1.5, 19.0 / 14}) < 1e-7 * scale);
  }
}

BOOST_AUTO_TEST_CASE(straight_corners_give_no_slivers) {
  const std::vector<Point> triangle{{0, 0}, {1, 0}, {2, 0}, {3, 0}, {2, 1}, {1, 2}, {0, 3}};
  for (int turn = 0; turn < 40; ++turn) {
    for (const double scale : {1e-6, 1e6}) {
      check_triangulation(moved(u_shape, turn, scale, scale * Point{1e5, 1e5}), 0.05);
      check_triangulation(moved(triangle, turn, scale, {}), 0.05);
    }
  }
}

BOOST_AUTO_TEST_CASE(random_stars_are_triangulated) {
  std::mt19937 random(1);
  for (int count = 4; count < 80; ++count) {
    std::vector<Point> star;
    for (int i = 0; i < count; ++i) {
      const double angle = 2 * std::numbers::pi * i / count;
      star.push_back((1 + double(random() % 1000) / 100) * Point{std::cos(angle), std::sin(angle)});
    }
    check_triangulation(star, 1e-7);
  }
}

BOOST_AUTO_TEST_CASE(edges_know_the_cells_on_their_sides) {
  const Mesh mesh = load("generator = 'voronoi', cells = [6, 5]").mesh;
  BOOST_TEST(mesh.vertices.size() + mesh.cell_count() == mesh.edges.size() + 1);
  for (int cell = 0; cell < mesh.cell_count(); ++cell) {
    const auto corners = mesh.vertices_of(cell);
    for (std::size_t i = 0; i < corners.size(); ++i) {
      const Edge& edge = mesh.edges[mesh.edges_of(cell)[i]];
      const int side = edge.cells[0] == cell ? 0 : 1;
      BOOST_TEST(edge.cells[side] == cell);
      BOOST_TEST(edge.vertices[side] == corners[i]);
      BOOST_TEST(edge.vertices[1 - side] == corners[(i + 1) % corners.size()]);
    }
  }
}

BOOST_AUTO_TEST_CASE(the_locator_finds_every_touching_cell) {
  const Mesh mesh = load("generator = 'quads', cells = [10, 10], box = [1e6, 0, 1000001, 1]").mesh;
  const Locator locator(mesh);
  BOOST_TEST(locator.touching({1e6 + 0.3, 0.7}).size() == 4);
  BOOST_TEST(locator.touching({1e6 + 0.3, 0.75}).size() == 2);
  BOOST_TEST(locator.touching({1e6 + 1.001, 0.75}).empty());
  const CellPoint inside = locator.nearest({1e6 + 0.35, 0.75});
  BOOST_TEST(inside.cell == 73);
  BOOST_TEST(inside.side == -1);
  const CellPoint outside = locator.nearest({1e6 + 5, 0.25});
  BOOST_TEST(outside.cell == 29);
  BOOST_TEST(outside.side == 1);
  BOOST_TEST(length(outside.position - Point{1e6 + 1, 0.25}) < 1e-12);
}

BOOST_AUTO_TEST_CASE(the_gap_of_a_concave_cell_is_outside) {
  const Mesh mesh = build(polygons(u_shape, {{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11}})).mesh;
  const Locator locator(mesh);
  BOOST_TEST(locator.touching({1.5, 2}).empty());
  BOOST_TEST(length(locator.nearest({1.2, 2}).position - Point{1, 2}) < 1e-15);
}

BOOST_AUTO_TEST_SUITE_END()
