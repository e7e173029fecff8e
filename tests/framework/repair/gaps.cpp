#include "framework/repair/gaps.hpp"

#include "tests/framework/repair/fixture.hpp"

#include <boost/test/unit_test.hpp>

#include <cmath>

using namespace thermovem;
using namespace thermovem::test;

namespace {

/// A row of cells with vertices of its own, which `place` maps from the unit square.
void add_strip(MeshData& data, int cells, const std::function<Point(double, double)>& place) {
  const int first = static_cast<int>(data.vertices.size());
  for (int i = 0; i <= cells; ++i) {
    data.vertices.insert(data.vertices.end(),
                         {place(1.0 * i / cells, 0), place(1.0 * i / cells, 1)});
  }
  for (int i = first; i < first + 2 * cells; i += 2) {
    data.add_cell(std::array{i, i + 2, i + 3, i + 1});
  }
}

/// From radius 1 to 1.5, and from 1.5 + gap to 2.
MeshData two_rings(int inner, int outer, double gap = 0) {
  MeshData data;
  const auto ring = [](double from, double to) {
    return [=](double s, double t) {
      return std::lerp(to, from, t) * Point{std::cos(2 * M_PI * s), std::sin(2 * M_PI * s)};
    };
  };
  add_strip(data, inner, ring(1, 1.5));
  add_strip(data, outer, ring(1.5 + gap, 2));
  return data;
}

/// Cells of size 0.1, with the gap above y = 0.1.
MeshData two_plates(double gap, int upper_cells = 10) {
  MeshData data;
  add_strip(data, 10, [](double s, double t) { return Point{s, 0.1 * t}; });
  add_strip(data, upper_cells, [=](double s, double t) { return Point{s, 0.1 + gap + 0.1 * t}; });
  return data;
}

std::string gap_warning(const Mesh& mesh) {
  const std::vector<Warning> warnings = mesh_warnings(mesh);
  return warnings.empty() ? "" : warnings[0].kind + ": " + warnings[0].text;
}

std::string gap_warning(const MeshData& data) { return gap_warning(build(data).mesh); }

} // namespace

BOOST_AUTO_TEST_SUITE(gaps)

BOOST_AUTO_TEST_CASE(a_curved_interface_that_does_not_match_is_never_passed_over) {
  // The sagitta is 1.5 (1 - cos(pi / 32)).
  check_mentions(gap_warning(two_rings(32, 64)), {"gap: ", "0.0072 near (", "same vertices"});
  for (int inner = 4; inner < 100; inner += 7) {
    for (const int outer : {12, 50, inner + 1, 2 * inner, 3 * inner}) {
      BOOST_TEST_CONTEXT(inner << " and " << outer << " edges") {
        try {
          check_mentions(gap_warning(two_rings(inner, outer)), {"gap: "});
        } catch (const InputError& error) {
          check_mentions(error.what(), {"overlap", "gaps"});
        }
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(parts_that_just_miss_each_other_are_reported) {
  for (const double gap : {1e-5, 1e-4, 1e-3}) {
    check_mentions(gap_warning(two_plates(gap)), {"gap: ", ", 0.1"});
    check_mentions(gap_warning(two_plates(gap, 7)), {"gap: "});
  }
}

BOOST_AUTO_TEST_CASE(a_hanging_node_off_its_side_is_reported_within_one_piece) {
  check_mentions(
      gap_warning(polygons(
          {{0, 0}, {2, 0}, {2, 1}, {0, 1}, {1, 1.01}, {0, 2}, {1, 2}, {2, 2}, {3, 0}, {3, 2}},
          {{0, 1, 2, 3}, {3, 4, 6, 5}, {4, 2, 7, 6}, {1, 8, 9, 7, 2}})),
      {"0.01 near (1, 1.01)"});
}

BOOST_AUTO_TEST_CASE(sound_meshes_raise_no_alarm) {
  BOOST_TEST(gap_warning(two_rings(32, 32)) == "");
  BOOST_TEST(gap_warning(two_rings(32, 64, 0.02)) == "");
  BOOST_TEST(gap_warning(two_plates(0, 7)) == "");
  BOOST_TEST(gap_warning(two_plates(0.005)) == "");
  MeshData named = two_plates(1e-3);
  for (int i = 0; i < 20; i += 2) {
    named.boundaries["facing"].insert(named.boundaries["facing"].end(),
                                      {{i + 1, i + 3}, {i + 22, i + 24}});
  }
  BOOST_TEST(gap_warning(named) == "");
  MeshData fin;
  add_strip(fin, 10, [](double s, double t) { return Point{s, 1e-6 * t}; });
  BOOST_TEST(gap_warning(fin) == "");
  BOOST_TEST(gap_warning(polygons({{0, 0}, {1, 0}, {0.5, 1e-3}}, {{0, 1, 2}})) == "");
  for (const std::string generator : {"quads", "triangles", "cvt", "voronoi"}) {
    BOOST_TEST(
        gap_warning(
            load("generator = '" + generator + "', cells = [9, 7], box = [0, 0, 100, 1]").mesh) ==
        "");
  }
}

BOOST_AUTO_TEST_CASE(mesh_info_shows_it) {
  Scratch scratch;
  const std::string file = scratch.write(
      "a.off",
      "OFF\n6 2 0\n0 0 0\n1 0 0\n0 1 0\n1.001 0 0\n1.001 1 0\n0.001 1 0\n3 0 1 2\n3 3 4 5\n");
  check_mentions(command({"mesh", "info", file}).out, {"warning (gap): "});
  check_mentions(command({"mesh", "info", file, "--json"}).out, {R"("kind": "gap")"});
}

BOOST_AUTO_TEST_SUITE_END()
