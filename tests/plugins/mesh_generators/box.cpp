#include "framework/kernel/mesh/polygon.hpp"
#include "tests/framework/repair/fixture.hpp"

#include <boost/test/unit_test.hpp>
#include <fmt/format.h>

#include <algorithm>

using namespace thermovem;
using namespace thermovem::test;

namespace {

void check_fills_box(const Mesh& mesh) {
  check_sound(mesh);
  BOOST_TEST(std::abs(total_area(mesh) - 2.1 * 0.71) < 1e-12);
  BOOST_TEST(std::abs(outline_length(mesh) - 2 * (2.1 + 0.71)) < 1e-12);
  const std::map<std::string, std::pair<double Point::*, double>> sides{
      {"left", {&Point::x, 0.1}},
      {"right", {&Point::x, 2.2}},
      {"bottom", {&Point::y, -0.3}},
      {"top", {&Point::y, 0.41}}};
  for (const auto& [name, side] : sides) {
    BOOST_TEST(std::abs(boundary_length(mesh, name) - (side.first == &Point::x ? 0.71 : 2.1)) <
               1e-12);
    for (const int edge : mesh.boundaries.at(name)) {
      BOOST_TEST((mesh.vertices[mesh.edges[edge].vertices[0]].*side.first) == side.second);
    }
  }
}

double shortest_edge_by_thickness(const Mesh& mesh) {
  double least = 1;
  for (const Edge& edge : mesh.edges) {
    const double across = std::min(thickness(mesh.polygon(edge.cells[0])),
                                   thickness(mesh.polygon(edge.cells[edge.cells[1] < 0 ? 0 : 1])));
    least = std::min(
        least, length(mesh.vertices[edge.vertices[0]] - mesh.vertices[edge.vertices[1]]) / across);
  }
  return least;
}

} // namespace

BOOST_AUTO_TEST_SUITE(box_generators)

BOOST_AUTO_TEST_CASE(every_family_fills_its_box) {
  int seed = 0;
  for (const std::string family : {"quads", "triangles", "cvt", "voronoi"}) {
    for (const auto& [nx, ny] :
         {std::pair{1, 1}, {2, 1}, {1, 7}, {2, 2}, {3, 3}, {13, 8}, {30, 30}}) {
      for (const char* extra :
           {"distortion = 0", "distortion = 0.45", "distortion = 0.2, grading = 0.9"}) {
        const std::string table = fmt::format(
            "generator = '{}', cells = [{}, {}], box = [0.1, -0.3, 2.2, 0.41], seed = {}, {}",
            family, nx, ny, ++seed, extra);
        BOOST_TEST_CONTEXT(table) {
          const Loaded loaded = load(table);
          BOOST_TEST(loaded.mesh.cell_count() == nx * ny * (family == "triangles" ? 2 : 1));
          BOOST_TEST(loaded.notices == "");
          check_fills_box(loaded.mesh);
        }
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(plain_quads_are_exact_translates) {
  const Mesh mesh = load("generator = 'quads', cells = [7, 24]").mesh;
  const std::vector<Point> first = mesh.polygon(0);
  for (int cell = 0; cell < 7 * 23; ++cell) {
    const std::vector<Point> polygon = mesh.polygon(cell);
    BOOST_TEST(length((polygon[2] - polygon[0]) - first[2]) <= (cell % 7 < 6 ? 0 : 1e-15));
  }
}

BOOST_AUTO_TEST_CASE(each_axis_may_have_its_own_grading) {
  const Mesh mesh = load("generator = 'quads', cells = [4, 4], grading = [0, '1/2']").mesh;
  BOOST_TEST(signed_area(mesh.polygon(0)) == 0.25 * (0.25 - 0.25 / M_PI));
  BOOST_TEST(centroid(mesh.polygon(0)).x == 0.125);
  for (const std::string wrong : {"2", "[0, -2]", "[0]", "true"}) {
    check_mentions(refusal("generator = 'quads', cells = [4, 4], grading = " + wrong),
                   {"mesh.grading"});
  }
}

BOOST_AUTO_TEST_CASE(grading_follows_its_formula) {
  const Mesh mesh = load("generator = 'quads', cells = [4, 1], grading = 0.8").mesh;
  BOOST_TEST(std::abs(mesh.vertices[1].x - (0.25 - 0.8 / (2 * M_PI))) < 1e-15);
}

BOOST_AUTO_TEST_CASE(the_seed_fixes_the_mesh_on_every_platform) {
  // The C++ standard fixes the output of std::mt19937_64; these are its first for the seed 5489.
  const Mesh mesh =
      load("generator = 'quads', cells = [2, 2], distortion = 0.25, seed = 5489").mesh;
  BOOST_TEST(std::abs(mesh.vertices[4].x - (0.375 + 0.25 * 14514284786278117030.0 / 0x1p64)) <
             1e-15);
  BOOST_TEST(std::abs(mesh.vertices[4].y - (0.375 + 0.25 * 4620546740167642908.0 / 0x1p64)) <
             1e-15);
  const auto cells = [](int seed) {
    return load(fmt::format("generator = 'cvt', cells = [8, 8], seed = {}", seed))
        .mesh.cell_vertices;
  };
  BOOST_TEST(cells(1) == cells(1));
  BOOST_TEST((cells(1) != cells(2)));
}

BOOST_AUTO_TEST_CASE(voronoi_cells_have_the_known_spread_and_no_tiny_edges) {
  const auto variance = [](const Mesh& mesh) {
    double sum = 0;
    for (int cell = 0; cell < mesh.cell_count(); ++cell) {
      sum += std::pow(signed_area(mesh.polygon(cell)) * mesh.cell_count() - 1, 2);
    }
    return sum / mesh.cell_count();
  };
  // The areas of Poisson-Voronoi cells have variance 0.280 times their mean squared.
  const Mesh random = load("generator = 'voronoi', cells = [120, 120]").mesh;
  BOOST_TEST(std::abs(variance(random) - 0.280) < 0.02);
  BOOST_TEST(shortest_edge_by_thickness(random) > 0.01);
  const Mesh even = load("generator = 'cvt', cells = [50, 50]").mesh;
  BOOST_TEST(variance(even) < 0.01);
  BOOST_TEST(shortest_edge_by_thickness(even) > 0.1);
}

BOOST_AUTO_TEST_CASE(mistakes_name_their_key) {
  const std::string quads = "generator = 'quads', cells = ";
  check_mentions(refusal(quads + "[1000000, 1000000]"), {"mesh.cells", "limit"});
  check_mentions(refusal(quads + "[2.5, 1]"), {"mesh.cells", "2.5"});
  check_mentions(refusal(quads + "[0, 1]"), {"mesh.cells"});
  check_mentions(refusal(quads + "[2, 2], box = [0, 1, 0, 1]"), {"mesh.box", "x0 < x1"});
  check_mentions(refusal(quads + "[2, 2], box = [1e15, 0, 1.000000000000001e15, 1]"),
                 {"precision"});
  check_mentions(refusal(quads + "[2, 2], distortion = 0.7"), {"mesh.distortion"});
  check_mentions(refusal(quads + "[2, 2], file = 'a.msh'"), {"not both"});
  check_mentions(refusal("genrator = 'quads', cells = [2, 2]"), {"genrator", "generator"});
  check_mentions(refusal("cells = [2, 2]"), {"`file`", "`generator`"});
}

BOOST_AUTO_TEST_SUITE_END()
