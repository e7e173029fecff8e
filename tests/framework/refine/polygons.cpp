#include "framework/kernel/mesh/connect.hpp"
#include "framework/refine/refine.hpp"

#include <boost/test/unit_test.hpp>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <random>

using namespace thermovem;

namespace {

ShapedMesh mesh_of(std::vector<Point> vertices, const std::vector<std::vector<int>>& cells) {
  IndexLists lists;
  for (const std::vector<int>& cell : cells) {
    lists.add(cell);
  }
  ShapedMesh mesh{connect_cells(std::move(vertices), lists.start, lists.items), {}, {}, {}};
  mesh.regions["first"] = {0};
  mesh.boundaries["first"] = {0};
  return mesh;
}

/// Splits a third of the cells at random, and those at the first vertex, again and again.
ShapedMesh refined(AnyMesh mesh, int rounds) {
  std::mt19937 random(7);
  std::vector<int> levels(mesh.cell_count());
  for (int round = 0; round < rounds; ++round) {
    std::vector<char> marked(mesh.cell_count());
    for (int cell = 0; cell < mesh.cell_count(); ++cell) {
      marked[cell] = static_cast<char>((round < 4 && random() % 3 == 0) ||
                                       std::ranges::count(mesh.vertices_of(cell), 0) > 0);
    }
    balance(mesh, levels, marked);
    auto [fine, parents] = refine(mesh, marked);
    for (int cell = 0; cell < mesh.cell_count(); ++cell) {
      BOOST_REQUIRE_EQUAL(std::ranges::count(parents, cell) > 1, marked[cell] != 0);
    }
    std::ranges::transform(parents, parents.begin(),
                           [&](int parent) { return levels[parent] + marked[parent]; });
    levels = parents;
    mesh = fine;
  }
  return *mesh.plane();
}

/// Also checks that the cells fill the same area, and that the names have kept their places.
double worst_roundness(const ShapedMesh& coarse, const ShapedMesh& fine) {
  const auto measures = [](const ShapedMesh& mesh) {
    std::array<double, 4> sums{};
    for (int cell = 0; cell < mesh.cell_count(); ++cell) {
      const double area = signed_area(mesh.polygon(cell));
      sums[0] += area;
      sums[1] += std::ranges::binary_search(mesh.regions.at("first"), cell) ? area : 0;
    }
    for (int edge = 0; edge < std::ssize(mesh.edges); ++edge) {
      const double chord = path_of_edge(mesh, {}, edge).chord();
      sums[2] += mesh.edges[edge].cells[1] < 0 ? chord : 0;
      sums[3] += std::ranges::binary_search(mesh.boundaries.at("first"), edge) ? chord : 0;
    }
    return sums;
  };
  for (int i = 0; i < 4; ++i) {
    BOOST_CHECK_CLOSE_FRACTION(measures(fine)[i], measures(coarse)[i], 1e-12);
  }
  double worst = 1;
  for (int cell = 0; cell < fine.cell_count(); ++cell) {
    const std::vector<Point> polygon = fine.polygon(cell);
    worst = std::min(worst, 16 * signed_area(polygon) / std::pow(perimeter(polygon), 2));
  }
  return worst;
}

} // namespace

BOOST_AUTO_TEST_CASE(triangles_and_squares_keep_their_shape) {
  const std::vector<Point> square{{0, 0}, {1, 0}, {1, 1}, {0, 1}};
  const ShapedMesh one = mesh_of(square, {{0, 1, 2, 3}});
  BOOST_CHECK_CLOSE_FRACTION(worst_roundness(one, refined(one, 20)), 1, 1e-9);
  const ShapedMesh two = mesh_of(square, {{0, 1, 2}, {0, 2, 3}});
  BOOST_CHECK_CLOSE_FRACTION(worst_roundness(two, refined(two, 20)), worst_roundness(two, two),
                             1e-9);
}

BOOST_AUTO_TEST_CASE(notches_and_short_edges_leave_no_slivers) {
  // A U, the square in it, and a hexagon with one tiny side.
  const ShapedMesh mesh = mesh_of({{0, 0},
                                   {3, 0},
                                   {3, 3},
                                   {2, 3},
                                   {2, 1},
                                   {1, 1},
                                   {1, 3},
                                   {0, 3},
                                   {5, -1},
                                   {6, 1.5},
                                   {6, 1.501},
                                   {5, 4}},
                                  {{0, 1, 2, 3, 4, 5, 6, 7}, {5, 4, 3, 6}, {1, 8, 9, 10, 11, 2}});
  BOOST_CHECK_GT(worst_roundness(mesh, refined(mesh, 12)), 0.4);
}

BOOST_AUTO_TEST_CASE(a_thin_bent_cell_keeps_its_circles) {
  const auto on_circle = [](double radius, double s) {
    return radius * Point{std::cos(s), std::sin(s)};
  };
  ShapedMesh mesh = mesh_of(
      {on_circle(1, 0), on_circle(1.05, 0), on_circle(1.05, 1), on_circle(1, 1)}, {{0, 1, 2, 3}});
  for (const int edge : {1, 3}) {
    const Path chord = path_of_edge(mesh, {}, edge);
    std::vector<double> places;
    std::vector<Point> offsets;
    for (int i = 1; i < 10; ++i) {
      const double s = places.emplace_back(0.1 * i);
      offsets.push_back(on_circle(length(chord.start), edge == 1 ? s : 1 - s) - chord.at(s));
    }
    mesh.arcs[edge] = bulge_through(places, offsets);
  }
  mesh.boundaries["inner"] = {3};
  const ShapedMesh fine = refined(mesh, 12);
  BOOST_CHECK_GT(fine.boundaries.at("inner").size(), 12);
  for (const int edge : fine.boundaries.at("inner")) {
    BOOST_CHECK_SMALL(length(path_of_edge(fine, fine.arcs, edge).at(0.3)) - 1, 1e-11);
  }
  for (int cell = 0; cell < fine.cell_count(); ++cell) {
    const std::vector<Point> outline = fine_polygon(fine, fine.arcs, cell);
    BOOST_CHECK_GT(signed_area(outline), 0);
    for (const Point point : outline) {
      BOOST_REQUIRE_SMALL(length(point) - 1.025, 0.025 + 1e-11);
    }
  }
}

BOOST_AUTO_TEST_CASE(periodic_edges_stay_translates) {
  ShapedMesh mesh = mesh_of({{0, 0}, {1, 0}, {1, 1}, {0, 1}}, {{0, 1, 2, 3}});
  mesh.images = {{0, 2}, {2, 0}, {1, 3}, {3, 1}};
  const ShapedMesh fine = refined(mesh, 7);
  BOOST_CHECK_EQUAL(fine.images.size(),
                    std::ranges::count(fine.edges, -1, [](const Edge& of) { return of.cells[1]; }));
  for (const auto& [edge, image] : fine.images) {
    const Path own = path_of_edge(fine, {}, edge);
    const Path other = path_of_edge(fine, {}, image);
    BOOST_CHECK_EQUAL(length(other.end - own.start), 1);
    BOOST_CHECK_EQUAL(length(other.start - own.end), 1);
  }
}
