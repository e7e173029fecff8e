#include "framework/kernel/mesh/polygon.hpp"
#include "tests/framework/repair/fixture.hpp"

#include <boost/test/unit_test.hpp>
#include <fmt/format.h>

#include <algorithm>

using namespace thermovem;
using namespace thermovem::test;

namespace {

std::string outline(const std::string& size, const std::string& shapes) {
  return fmt::format("generator = 'outline', size = {}, shapes = [{}]", size, shapes);
}

const std::string square = "{ rectangle = [0, 0, 1, 1] }";

} // namespace

BOOST_AUTO_TEST_SUITE(outlines, *boost::unit_test::tolerance(1e-9))

BOOST_AUTO_TEST_CASE(a_round_hole_becomes_a_regular_polygon_at_any_scale) {
  for (const double s : {1e-6, 1.0, 1e6}) {
    const Loaded loaded = load(outline(
        fmt::format("{}", 0.2 * s),
        fmt::format("{{ rectangle = [0, 0, {0}, {1}] }}, {{ circle = [{2}, {2}, {3}], hole = true, "
                    "sides = 'pipe', size = {4} }}",
                    2 * s, s, 0.5 * s, 0.2 * s, 0.02 * s)));
    const Mesh& mesh = loaded.mesh;
    const auto sides = static_cast<double>(mesh.boundaries.at("pipe").size());
    BOOST_TEST(sides == 64.0); // Each quarter is 15.7 sizes long.
    BOOST_TEST(total_area(mesh) / (s * s) == 2 - 0.04 * sides / 2 * std::sin(2 * M_PI / sides));
    BOOST_TEST(boundary_length(mesh, "top") == 2 * s);
    BOOST_TEST(loaded.notices == "");
  }
}

BOOST_AUTO_TEST_CASE(sides_are_named_in_order_either_way_round) {
  const Mesh mesh =
      load(outline("0.3",
                   "{ polygon = [[0, 0], [0, 2], [4, 2], [4, 1], ['1 + 1', 1], [2, 0], [0, 0]], "
                   "sides = ['in', 'wall', 'out', 'wall', 'wall', ''] }") +
           ", dual = true")
          .mesh;
  BOOST_TEST(total_area(mesh) == 6.0);
  BOOST_TEST(boundary_length(mesh, "in") == 2.0);
  BOOST_TEST(boundary_length(mesh, "out") == 1.0);
  BOOST_TEST(boundary_length(mesh, "wall") == 7.0);
  BOOST_TEST(mesh.boundaries.size() == 3);
  check_sound(mesh);
}

BOOST_AUTO_TEST_CASE(later_shapes_cover_earlier_ones) {
  const Mesh mesh =
      load(outline("0.3",
                   "{ rectangle = [0, 0, 4, 2], region = 'water' },"
                   "{ rectangle = [1, -1, 2, 1], region = 'fin', sides = ['hot', '', 'tip', ''] },"
                   "{ rectangle = [3, 1, 5, 3], hole = true, sides = 'notch' }"))
          .mesh;
  BOOST_TEST(region_area(mesh, "water") == 6.0);
  BOOST_TEST(region_area(mesh, "fin") == 2.0);
  BOOST_TEST(boundary_length(mesh, "bottom") == 3.0);
  BOOST_TEST(boundary_length(mesh, "hot") == 1.0);
  BOOST_TEST(boundary_length(mesh, "tip") == 1.0);
  BOOST_TEST(boundary_length(mesh, "notch") == 2.0);
  BOOST_TEST(boundary_length(mesh, "right") == 1.0);
}

BOOST_AUTO_TEST_CASE(edges_follow_the_size_formula) {
  const Mesh mesh = load(outline("'0.02 + 0.1*min(x, 1 - x)'", square)).mesh;
  double mean = 0;
  for (const Edge& edge : mesh.edges) {
    const Point a = mesh.vertices[edge.vertices[0]];
    const Point b = mesh.vertices[edge.vertices[1]];
    const double ratio = length(b - a) / (0.02 + 0.05 * std::min(a.x + b.x, 2 - a.x - b.x));
    BOOST_TEST((ratio > 0.4 && ratio < 1.6));
    mean += ratio / static_cast<double>(mesh.edges.size());
  }
  BOOST_TEST(std::abs(mean - 1) < 0.1);
}

BOOST_AUTO_TEST_CASE(short_sides_refine_only_their_surroundings) {
  std::string corners;
  for (int i = 0; i < 200; ++i) {
    corners += fmt::format("[{}, {}],", std::cos(i * M_PI / 100), std::sin(i * M_PI / 100));
  }
  const Mesh mesh = load(outline("0.3", "{ polygon = [" + corners + "] }")).mesh;
  BOOST_TEST(mesh.cell_count() < 3000); // At the size of the sides there would be 7,350.
  for (int cell = 0; cell < mesh.cell_count(); ++cell) {
    BOOST_TEST(thickness(mesh.polygon(cell)) > 0.06 * perimeter(mesh.polygon(cell)));
  }
}

BOOST_AUTO_TEST_CASE(mistakes_name_their_shape) {
  const auto with = [](const std::string& shape) {
    return refusal(outline("0.5", square + "," + shape));
  };
  check_mentions(with("{ circle = [5, 5, 1], hole = true }"), {"mesh.shapes[", "outside"});
  check_mentions(with("{ circle = [0, 0, 9] }"), {"cover"});
  check_mentions(with("{ circle = [0, 0, -1] }"), {"circle", "radius"});
  check_mentions(with("{ polygon = [[0, 0], [1, 1], [1, 0], [0, 1]] }"), {"polygon", "crosses"});
  check_mentions(with("{ polygon = [[0, 0], [1, 1], [2, 2]] }"), {"polygon", "touches"});
  check_mentions(with("{ rectangle = [0, 0, 2, 2], sides = ['a', 'b'] }"), {"sides", "4"});
  check_mentions(with("{ cirle = [0, 0, 1] }"), {"cirle", "circle"});
  check_mentions(refusal(outline("1e-5", square)), {"mesh.size", "limit"});
  check_mentions(refusal(outline("'x - 0.5'", square)), {"mesh.size", "at ("});
  // Only Gmsh meets the corner where this one vanishes.
  check_mentions(refusal(outline("'x + y'", square)), {"mesh.size", "at (0, 0)"});
}

BOOST_AUTO_TEST_SUITE_END()
