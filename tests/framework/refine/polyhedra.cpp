#include "framework/refine/polyhedra.hpp"

#include <boost/test/unit_test.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>
#include <set>

using namespace thermovem;

namespace {

ShapedSolid one_cell(std::vector<Position> vertices, const std::vector<std::vector<int>>& faces) {
  ShapedSolid mesh;
  mesh.vertices = std::move(vertices);
  std::vector<int> all;
  for (const std::vector<int>& face : faces) {
    all.push_back(mesh.faces.add(face));
    mesh.face_cells.push_back({0, -1});
  }
  mesh.cell_faces.add(all);
  mesh.boundaries["first"] = {0};
  return mesh;
}

/// Its faces are the base, the top, and then the walls.
ShapedSolid prism(const std::vector<Point>& base) {
  const int n = static_cast<int>(base.size());
  std::vector<Position> vertices(base.begin(), base.end());
  std::vector<std::vector<int>> faces(2);
  for (int i = 0; i < n; ++i) {
    vertices.emplace_back(base[i].x, base[i].y, 1);
    faces[0].push_back(n - 1 - i);
    faces[1].push_back(n + i);
    faces.push_back({i, (i + 1) % n, n + (i + 1) % n, n + i});
  }
  return one_cell(vertices, faces);
}

const std::vector<Point> unit_square{{0, 0}, {1, 0}, {1, 1}, {0, 1}};

struct Figures {
  double volume = 0, surface = 0, named = 0;
  double roundness = INFINITY; ///< The worst cell's; 1 for a cube.
};

/// Also checks the promises of SolidMesh.
Figures figures_of(const ShapedSolid& solid) {
  const Polyhedra mesh(solid);
  Figures figures;
  for (int cell = 0; cell < solid.cell_count(); ++cell) {
    std::multiset<std::pair<int, int>> forwards, backwards;
    double volume = 0;
    double surface = 0;
    double warp = 0;
    const Position origin = mesh.vertex(mesh.vertices_of(cell)[0]);
    for (const std::vector<int>& face : mesh.faces_of(cell)) {
      const Position area = mesh.area_of(face);
      volume += dot(area, mesh.vertex(std::ranges::min(face)) - origin) / 3;
      surface += length(area);
      for (std::size_t i = 0; i < face.size(); ++i) {
        forwards.emplace(face[i], face[(i + 1) % face.size()]);
        backwards.emplace(face[(i + 1) % face.size()], face[i]);
        warp = std::max(warp, dot(unit(area), mesh.vertex(face[i]) - mesh.vertex(face[0])));
      }
    }
    BOOST_REQUIRE(forwards == backwards);
    BOOST_REQUIRE(std::ranges::adjacent_find(forwards) == forwards.end());
    BOOST_REQUIRE_SMALL(warp / std::sqrt(surface), 1e-6); // As flat as single precision.
    figures.volume += volume;
    figures.roundness = std::min(figures.roundness, volume / std::pow(surface / 6, 1.5));
  }
  for (int face = 0; face < solid.faces.size(); ++face) {
    const double area = length(mesh.area_of(solid.faces[face]));
    figures.surface += solid.face_cells[face][1] < 0 ? area : 0;
    figures.named += std::ranges::binary_search(solid.boundaries.at("first"), face) ? area : 0;
  }
  return figures;
}

/// Splits the cells at the first vertex six times, and at first some others at random.
ShapedSolid check_refinement(AnyMesh mesh, double least_roundness) {
  const Figures before = figures_of(*mesh.solid());
  std::mt19937 random(3);
  std::vector<int> levels(1);
  for (int round = 0; round < 6; ++round) {
    std::vector<char> marked(mesh.cell_count());
    for (int cell = 0; cell < mesh.cell_count(); ++cell) {
      marked[cell] = static_cast<char>((round < 3 && random() % 5 == 0) ||
                                       std::ranges::count(mesh.vertices_of(cell), 0) > 0);
    }
    balance(mesh, levels, marked);
    auto [fine, parents] = refine(mesh, marked);
    BOOST_CHECK_EQUAL(fine.cell_count(), mesh.cell_count() + 7 * std::ranges::count(marked, 1));
    std::ranges::transform(parents, parents.begin(),
                           [&](int parent) { return levels[parent] + marked[parent]; });
    levels = parents;
    mesh = fine;
  }
  const Figures after = figures_of(*mesh.solid());
  BOOST_CHECK_CLOSE_FRACTION(after.volume, before.volume, 1e-12);
  BOOST_CHECK_CLOSE_FRACTION(after.surface, before.surface, 1e-12);
  BOOST_CHECK_CLOSE_FRACTION(after.named, before.named, 1e-12);
  BOOST_CHECK_GT(after.roundness, least_roundness * before.roundness);
  return *mesh.solid();
}

} // namespace

BOOST_AUTO_TEST_CASE(cubes_prisms_and_tetrahedra_keep_their_shape) {
  check_refinement(prism(unit_square), 0.999);
  check_refinement(prism({{0, 0}, {1, 0}, {0.3, 1}}), 0.999);
  check_refinement(one_cell({{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {1, 1, 1}},
                            {{0, 2, 1}, {0, 1, 3}, {1, 2, 3}, {2, 0, 3}}),
                   0.999);
}

BOOST_AUTO_TEST_CASE(any_other_cell_is_halved_three_times) {
  check_refinement(prism({{0, 0}, {1, -0.2}, {1.5, 0.4}, {1.1, 1}, {0.2, 1.1}, {-0.3, 0.6}}), 0.4);
  check_refinement(prism({{0, 0}, {2, 0}, {2, 1}, {1, 1}, {1, 2}, {0, 2}}), 0.4);
  check_refinement(one_cell({{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}, {0.4, 0.3, 1}},
                            {{3, 2, 1, 0}, {0, 1, 4}, {1, 2, 4}, {2, 3, 4}, {3, 0, 4}}),
                   0.4);
  // A projective map keeps the faces flat, but no two of them parallel.
  ShapedSolid skew = prism(unit_square);
  for (Position& vertex : skew.vertices) {
    vertex = (1 / (1 + dot({0.3, 0.2, 0.4}, vertex))) * vertex;
  }
  check_refinement(skew, 0.6);
}

BOOST_AUTO_TEST_CASE(periodic_faces_stay_translates) {
  ShapedSolid cube = one_cell(
      prism(unit_square).vertices,
      {{3, 2, 1, 0}, {4, 5, 6, 7}, {0, 1, 5, 4}, {7, 6, 2, 3}, {1, 2, 6, 5}, {4, 7, 3, 0}});
  for (int face = 0; face < 6; ++face) {
    cube.images[face] = face ^ 1;
  }
  const ShapedSolid fine = check_refinement(cube, 0.999);
  BOOST_CHECK_EQUAL(fine.images.size(),
                    std::ranges::count(fine.face_cells, -1, [](auto cells) { return cells[1]; }));
  for (const auto& [face, image] : fine.images) {
    const std::size_t count = fine.faces[face].size();
    BOOST_REQUIRE_EQUAL(fine.faces[image].size(), count);
    for (std::size_t i = 0; i < count; ++i) {
      BOOST_REQUIRE_SMALL(length(fine.vertices[fine.faces[face][i]] -
                                 fine.vertices[fine.faces[image][count - 1 - i]]) -
                              1,
                          1e-14);
    }
  }
}
