// Faces are flat, so a round wall is solved as a polyhedron that lies inside it. Between two facets
// that meet at an angle a, the mean gap is a^2 / 12 of the wall's radius.
#include "framework/support/disjoint_sets.hpp"
#include "simulation/checks/checks.hpp"

#include <fmt/format.h>

#include <cmath>
#include <map>
#include <numbers>
#include <set>

namespace thermovem {
namespace {

/// A sharper bend is an edge of the part itself, as it is for a slip wall.
constexpr double sharpest_round_bend = 35 * std::numbers::pi / 180;
/// A wall with fewer slopes is a roof or a taper, and is meant as it is.
constexpr std::size_t fewest_slopes = 6;
/// Of the radius. The flow through a pipe is then off by about one per cent.
constexpr double tolerated_gap = 0.0025;

/// Faces of a boundary that join each other at gentle bends.
struct RoundWall {
  double turning = 0;                   ///< The sum of the bends' angles times their lengths.
  double gap = 0;                       ///< The same sum of their relative gaps.
  std::set<std::array<long, 3>> slopes; ///< The normals beside the bends, to two digits.
  Position place;
};

std::map<int, RoundWall> round_walls(const Discretisation& discretisation, const Field& field) {
  const AnyMesh& mesh = discretisation.mesh();
  std::vector<Position> normals;
  std::map<int, std::vector<int>> at_edge;
  for (const BoundarySide& boundary : field.boundary) {
    for (const int edge : mesh.edges_of_face(facet_of(mesh, boundary.side))) {
      at_edge[edge].push_back(static_cast<int>(normals.size()));
    }
    normals.push_back(discretisation.geometry().normal(boundary.side));
  }
  const auto bend = [&](const std::vector<int>& sides) {
    const Position one = normals[sides.front()];
    const Position other = normals[sides.back()];
    return sides.size() != 2 ? INFINITY : std::atan2(length(cross(one, other)), dot(one, other));
  };
  DisjointSets smooth(static_cast<int>(normals.size()));
  for (const auto& [edge, sides] : at_edge) {
    if (bend(sides) < sharpest_round_bend) {
      smooth.join(sides[0], sides[1]);
    }
  }
  std::map<int, RoundWall> walls;
  for (const auto& [edge, sides] : at_edge) {
    if (const double angle = bend(sides); angle < sharpest_round_bend) {
      const auto [start, end] = mesh.ends_of(edge);
      const double turning = angle * length(mesh.vertex(end) - mesh.vertex(start));
      RoundWall& wall = walls[smooth.find(sides[0])];
      wall.turning += turning;
      wall.gap += turning * angle * angle / 12;
      const Position slope = 100 * normals[sides[0]];
      if (wall.slopes.insert({std::lround(slope.x), std::lround(slope.y), std::lround(slope.z)})
              .second) {
        wall.place = mesh.vertex(start);
      }
    }
  }
  return walls;
}

} // namespace

void check_flat_faces(const Equations& equations) {
  const Discretisation& discretisation = equations.discretisation();
  for (const Field& field : discretisation.model().fields()) {
    if (discretisation.dimension() == 2 || !field.is_unknown()) {
      continue;
    }
    for (const auto& [index, wall] : round_walls(discretisation, field)) {
      if (wall.slopes.size() >= fewest_slopes && wall.gap > tolerated_gap * wall.turning) {
        equations.setup().monitor.warn(
            "flat faces",
            {"unresolved",
             fmt::format("The wall {} looks round, but its faces are flat and miss its radius by "
                         "about {:.1g} %. The flow through a pipe would be off by four times that, "
                         "at any order. If it is meant to be round, make the cells on it smaller.",
                         discretisation.describe(wall.place), 100 * wall.gap / wall.turning)});
        return;
      }
    }
  }
}

} // namespace thermovem
