// Faces are flat, so a round wall is solved as a polyhedron that lies inside it. The normals at the
// ends of an edge tell how far the wall bulges over its middle, and the mean gap over a triangle or
// a quadrilateral is a third of the sum of those bulges.
#include "framework/support/disjoint_sets.hpp"
#include "simulation/checks/checks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>
#include <optional>
#include <set>
#include <utility>

namespace thermovem {
namespace {

/// A sharper bend is an edge of the part itself, as it is for a slip wall.
constexpr double sharpest_round_bend = 35 * std::numbers::pi / 180;
/// Gmsh gives a circle as few as seven edges, which bend by less than this. So does a chamfer, and
/// such a wall counts as round only if this share of it is bent.
constexpr double sharpest_coarse_bend = 55 * std::numbers::pi / 180;
constexpr double least_bent_share = 0.9;
/// A wall with fewer slopes is a roof or a taper, and is meant as it is.
constexpr std::size_t fewest_slopes = 6;
/// Of the radius. The flow through a pipe is then off by about one per cent.
constexpr double tolerated_gap = 0.0025;

/// Faces of a boundary that join each other at gentle bends.
struct RoundWall {
  std::map<int, Position> normals; ///< At each vertex, the sum of those of its faces.
  double turning = 0;              ///< The sum of the faces' areas times their curvatures.
  double gap = 0;                  ///< The same sum of their gaps, each as a share of the radius.
  std::set<std::array<long, 3>> slopes; ///< The normals of the faces, to two digits.
  double whole_area = 0, bent_area = 0;
  Position place;

  /// The vertices' normals must be complete.
  void add_face(const AnyMesh& mesh, int facet, Position normal) {
    const std::span<const int> corners = mesh.corners_of(facet);
    double bulges = 0;
    double curvature = 0;
    double area = 0;
    for (std::size_t i = 0; i < corners.size(); ++i) {
      const int start = corners[i];
      const int end = corners[(i + 1) % corners.size()];
      const Position edge = mesh.vertex(end) - mesh.vertex(start);
      const double turn = dot(direction(end) - direction(start), edge);
      bulges += turn / 8;
      curvature = std::max(curvature, std::abs(turn) / dot(edge, edge));
      area += dot(cross(mesh.vertex(start) - mesh.vertex(corners[0]), edge), normal) / 2;
    }
    area = std::abs(area);
    const double own_gap = std::abs(bulges / 3) * curvature;
    turning += area * curvature;
    gap += area * curvature * own_gap;
    whole_area += area;
    bent_area += own_gap > tolerated_gap ? area : 0;
    const Position slope = 100 * normal;
    if (slopes.insert({std::lround(slope.x), std::lround(slope.y), std::lround(slope.z)}).second) {
      place = mesh.vertex(corners[0]);
    }
  }

  [[nodiscard]] Position direction(int vertex) const {
    return (1 / length(normals.at(vertex))) * normals.at(vertex);
  }
};

std::map<int, RoundWall> round_walls(const Discretisation& discretisation, const Field& field,
                                     double sharpest_bend) {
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
    if (bend(sides) < sharpest_bend) {
      smooth.join(sides[0], sides[1]);
    }
  }
  std::map<int, RoundWall> walls;
  for (int side = 0; side < std::ssize(normals); ++side) {
    for (const int corner : mesh.corners_of(facet_of(mesh, field.boundary[side].side))) {
      Position& sum = walls[smooth.find(side)].normals[corner];
      sum = sum + normals[side];
    }
  }
  for (int side = 0; side < std::ssize(normals); ++side) {
    walls[smooth.find(side)].add_face(mesh, facet_of(mesh, field.boundary[side].side),
                                      normals[side]);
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
    double widest = tolerated_gap;
    std::optional<Position> place;
    for (const auto& [bend, share] :
         {std::pair{sharpest_round_bend, 0.0}, {sharpest_coarse_bend, least_bent_share}}) {
      for (const auto& [index, wall] : round_walls(discretisation, field, bend)) {
        if (wall.slopes.size() >= fewest_slopes && wall.bent_area >= share * wall.whole_area &&
            wall.gap > widest * wall.turning) {
          widest = wall.gap / wall.turning;
          place = wall.place;
        }
      }
    }
    if (place) {
      equations.setup().monitor.warn(
          "flat faces",
          {"unresolved",
           fmt::format("The wall {} looks round, but its faces are flat and miss its radius by "
                       "about {:.2g} %. The flow through a pipe would be off by four times that, "
                       "at any order. If it is meant to be round, make the cells on it smaller.",
                       discretisation.describe(*place), 100 * widest)});
      return;
    }
  }
}

} // namespace thermovem
