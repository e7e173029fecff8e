#include "tests/framework/repair/solid_fixture.hpp"
#include "tests/plugins/mesh_readers/solids.hpp"

#include <boost/test/unit_test.hpp>
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <set>
#include <string>

using namespace thermovem;
using namespace thermovem::test;

namespace {

constexpr std::array side_names{"left", "right", "bottom", "top", "back", "front"};

void check_fills_solid_box(const SolidMeshData& mesh) {
  const std::array ends{0.1, 2.2, -0.3, 0.4, 1.0, 1.5};
  const std::array areas{0.7 * 0.5, 2.1 * 0.5, 2.1 * 0.7};
  BOOST_TEST(std::abs(total_volume(mesh) - 2.1 * 0.7 * 0.5) < 1e-12);
  BOOST_TEST(std::abs(surface_area(mesh) - 2 * (areas[0] + areas[1] + areas[2])) < 1e-12);
  for (int side = 0; side < 6; ++side) {
    BOOST_TEST(std::abs(boundary_area(mesh, side_names[side]) - areas[side / 2]) < 1e-12);
    BOOST_TEST(std::ranges::all_of(mesh.boundaries.at(side_names[side]).items, [&](int vertex) {
      return mesh.vertices[vertex][side / 2] == ends[side];
    }));
  }
}

/// The largest volume that a corner spans with its face.
double largest_warp(const SolidMeshData& mesh) {
  double largest = 0;
  for (int face = 0; face < mesh.faces.size(); ++face) {
    const Position area = vector_area(mesh, mesh.faces[face]);
    const Position middle = mean_corner(mesh, mesh.faces[face]);
    for (const int corner : mesh.faces[face]) {
      largest = std::max(largest, std::abs(dot(mesh.vertices[corner] - middle, area)));
    }
  }
  return largest;
}

double shortest_edge(const SolidMeshData& mesh) {
  double least = 1e300;
  for (int face = 0; face < mesh.faces.size(); ++face) {
    int from = mesh.faces[face].back();
    for (const int to : mesh.faces[face]) {
      least = std::min(least, norm(mesh.vertices[to] - mesh.vertices[from]));
      from = to;
    }
  }
  return least;
}

} // namespace

BOOST_AUTO_TEST_SUITE(solid_generators)

BOOST_AUTO_TEST_CASE(every_family_fills_its_box) {
  int seed = 0;
  for (const std::string family : {"hexes", "tets", "cvt", "voronoi"}) {
    for (const auto [nx, ny, nz] : {std::array{1, 1, 1}, {2, 1, 1}, {1, 2, 7}, {5, 4, 3}}) {
      for (const char* extra : {"", "distortion = 0.45", "distortion = 0.45\ngrading = 0.9"}) {
        const std::string keys =
            fmt::format("cells = [{}, {}, {}]\nbox = [0.1, -0.3, 1, 2.2, 0.4, 1.5]\nseed = {}\n{}",
                        nx, ny, nz, ++seed, extra);
        BOOST_TEST_CONTEXT(family << ": " << keys) {
          const SolidMeshData mesh = generate_solid(family, keys);
          BOOST_TEST(mesh.cell_faces.size() == nx * ny * nz * (family == "tets" ? 6 : 1));
          check_fills_solid_box(mesh);
          BOOST_TEST((family == "hexes" || largest_warp(mesh) < 1e-15));
        }
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(the_kernel_accepts_the_most_distorted_cells) {
  for (const char* family : {"hexes", "tets", "cvt", "voronoi"}) {
    for (int seed = 0; seed < 3; ++seed) {
      const Solid solid = load_solid_table(fmt::format(
          "generator = '{}', cells = [6, 5, 4], distortion = 0.45, grading = 0.9, seed = {}",
          family, seed));
      BOOST_TEST(std::abs(total_volume(solid.mesh) - 1) < 1e-12);
      BOOST_TEST((family == std::string("hexes") || solid.notices.empty()), solid.notices);
    }
  }
}

BOOST_AUTO_TEST_CASE(opposite_sides_of_tetrahedra_match) {
  const SolidMeshData mesh = generate_solid("tets", "cells = [3, 4, 2]\ndistortion = 0.3");
  const auto flattened = [&](int side) {
    std::set<std::array<double, 3>> middles;
    const IndexLists& faces = mesh.boundaries.at(side_names[side]);
    for (int face = 0; face < faces.size(); ++face) {
      Position middle = mean_corner(mesh, faces[face]);
      middle[side / 2] = 0;
      middles.insert({middle.x, middle.y, middle.z});
    }
    return middles;
  };
  for (const int side : {0, 2, 4}) {
    BOOST_TEST((flattened(side) == flattened(side + 1)));
  }
}

BOOST_AUTO_TEST_CASE(each_axis_may_have_its_own_grading) {
  const SolidMeshData mesh = generate_solid("hexes", "cells = [4, 4, 4]\ngrading = [0, 0.5, -1]");
  BOOST_TEST(cell_volume(mesh, 0) == 0.25 * (0.25 - 0.25 / M_PI) * (0.25 + 0.5 / M_PI),
             boost::test_tools::tolerance(1e-14));
}

BOOST_AUTO_TEST_CASE(voronoi_cells_have_the_known_spread_and_no_tiny_edges) {
  const auto variance = [](const SolidMeshData& mesh) {
    double sum = 0;
    for (int cell = 0; cell < mesh.cell_faces.size(); ++cell) {
      sum += std::pow(cell_volume(mesh, cell) * mesh.cell_faces.size() - 1, 2);
    }
    return sum / mesh.cell_faces.size();
  };
  // The volumes of Poisson-Voronoi cells have variance 0.179 times their mean squared. Walls add
  // to that.
  const SolidMeshData random = generate_solid("voronoi", "cells = [12, 12, 12]");
  BOOST_TEST(std::abs(variance(random) - 0.179) < 0.05);
  BOOST_TEST(12 * shortest_edge(random) > 2e-4);
  const SolidMeshData even = generate_solid("cvt", "cells = [8, 8, 8]");
  BOOST_TEST(variance(even) < 0.01);
  BOOST_TEST(8 * shortest_edge(even) > 1e-3);
}

BOOST_AUTO_TEST_CASE(the_seed_fixes_the_mesh) {
  const auto faces = [](int seed) {
    return generate_solid("cvt", fmt::format("cells = [3, 3, 3]\nseed = {}", seed)).faces.items;
  };
  BOOST_TEST(faces(1) == faces(1));
  BOOST_TEST((faces(1) != faces(2)));
}

BOOST_AUTO_TEST_CASE(the_wrong_dimension_says_what_to_use) {
  const auto refusal = [](const char* name, const char* keys) {
    return message_of<InputError>([&] { make_source<MeshGenerator>(name, keys); });
  };
  check_mentions(refusal("quads", "cells = [2, 2, 2]"), {"cells", "`hexes`"});
  check_mentions(refusal("hexes", "cells = [2, 2]"), {"cells", "`quads`"});
  check_mentions(refusal("cvt", "cells = [2]"), {"cells", "2 or 3"});
  check_mentions(refusal("cvt", "cells = [2, 2, 2]\nbox = [0, 0, 1, 1]"), {"box", "6 numbers"});
  check_mentions(refusal("cvt", "cells = [2, 2, 2]\ngrading = 1"), {"grading", "0.9"});
  check_mentions(refusal("tets", "cells = [200, 200, 200]"), {"cells", "limit"});
}

BOOST_AUTO_TEST_SUITE_END()
