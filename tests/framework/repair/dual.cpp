#include "framework/repair/dual_mesh.hpp"
#include "tests/framework/repair/fixture.hpp"

#include <boost/test/unit_test.hpp>

#include <algorithm>

using namespace thermovem;
using namespace thermovem::test;

BOOST_AUTO_TEST_SUITE(dual_meshes, *boost::unit_test::tolerance(1e-12))

BOOST_AUTO_TEST_CASE(there_is_a_cell_for_each_vertex) {
  for (const std::string shape : {"distortion = 0", "distortion = 0.45", "grading = 1",
                                  "distortion = 0.4, box = [0, 0, 100, 0.01]"}) {
    const Mesh mesh = load("generator = 'triangles', cells = [12, 9], dual = true, " + shape).mesh;
    BOOST_TEST(mesh.cell_count() == 13 * 10);
    BOOST_TEST(total_area(mesh) == 1.0);
    BOOST_TEST(boundary_length(mesh, "top") * boundary_length(mesh, "left") == 1.0);
    check_sound(mesh);
  }
}

BOOST_AUTO_TEST_CASE(regions_and_named_curves_keep_their_shape) {
  const Mesh mesh = load("dual = true, file = '" + sample_path("tri.msh") + "'").mesh;
  BOOST_TEST(region_area(mesh, "fluid") == 1.0);
  BOOST_TEST(region_area(mesh, "solid wall") == 1.0);
  BOOST_TEST(boundary_length(mesh, "interface") == 1.0);
  check_sound(mesh);
}

BOOST_AUTO_TEST_CASE(a_curve_may_end_inside_the_mesh) {
  Mesh triangles = load("generator = 'triangles', cells = [4, 4]").mesh;
  for (int edge = 0; edge < std::ssize(triangles.edges); ++edge) {
    const auto [from, to] = triangles.edges[edge].vertices;
    if (std::min(from, to) == 11 && std::max(from, to) == 12) {
      triangles.boundaries["fin"] = {edge};
    }
  }
  for (int cell = 0; cell < triangles.cell_count(); ++cell) {
    triangles.regions["whole"].push_back(cell);
  }
  const Mesh mesh = build(dual_mesh(triangles).polygons).mesh;
  BOOST_TEST(mesh.cell_count() == 27);
  BOOST_TEST(boundary_length(mesh, "fin") == 0.25);
  BOOST_TEST(region_area(mesh, "whole") == 1.0);
  check_sound(mesh);
}

BOOST_AUTO_TEST_CASE(other_cells_are_refused) {
  check_mentions(refusal("generator = 'quads', cells = [2, 2], dual = true"),
                 {"mesh.dual", "triangles", "(0.25, 0.25)"});
}

BOOST_AUTO_TEST_SUITE_END()
