// Cuts each marked polyhedron by its planes. A plane that would just miss a vertex is first moved
// onto it or well away from it, since it would leave a tiny face.
#include "framework/refine/cutting_planes.hpp"

#include <algorithm>
#include <cmath>

namespace thermovem {
namespace {

// The distances are shares of the cell's width across the plane.
/// A vertex this near to the plane lies on it. Files in single precision are no more exact.
constexpr double on_plane = 1e-6;
/// A plane that clears the other vertices by this much is as good as any.
constexpr double ample_gap = 0.05;
/// The plane that was asked for gives the best shapes, so its gap counts this many times.
constexpr double regular_preference = 5;
/// How far a plane may be moved. It must reach further than this into the cell to cut it at all.
constexpr double largest_move = 0.12;

/// The plane itself, those that are turned onto the nearest one, two and three points, and some
/// that are shifted.
std::vector<CuttingPlane> planes_near(const CuttingPlane& plane, std::vector<Position> points,
                                      double width) {
  constexpr double largest_tilt = 0.3;
  constexpr int shifts = 6;
  std::ranges::sort(points, {}, [&](Position point) { return std::abs(plane.height(point)); });
  std::vector planes{plane};
  std::vector<Position> held; // Orthonormal directions between the points that it passes through.
  CuttingPlane turned{points[0], plane.normal};
  for (std::size_t i = 0; i < points.size() && held.size() < 2; ++i) {
    Position direction = points[i] - points[0];
    for (const Position earlier : held) {
      direction = direction - dot(direction, earlier) * earlier;
    }
    if (std::abs(plane.height(points[i])) > largest_move * width) {
      break;
    }
    if (length(direction) > on_plane * width) {
      held.push_back(unit(direction));
      turned.normal = unit(turned.normal - dot(turned.normal, held.back()) * held.back());
    }
    if (length(turned.normal - plane.normal) < largest_tilt) {
      planes.push_back(turned);
    }
  }
  for (int step = 1; step <= shifts; ++step) {
    for (const int sign : {1, -1}) {
      planes.push_back({plane.point + (sign * step * largest_move * width / shifts) * plane.normal,
                        plane.normal});
    }
  }
  return planes;
}

/// Returns the new cell, or -1.
int cut_near(Polyhedra& mesh, int cell, const CuttingPlane& plane) {
  std::vector<Position> points;
  for (const int vertex : mesh.vertices_of(cell)) {
    points.push_back(mesh.vertex(vertex));
  }
  const auto [lowest, highest] =
      std::ranges::minmax(points, {}, [&](Position point) { return plane.height(point); });
  const double width = plane.height(highest) - plane.height(lowest);
  if (!(std::min(plane.height(highest), -plane.height(lowest)) > largest_move * width)) {
    return -1;
  }
  std::multimap<double, CuttingPlane, std::greater<>> by_gap;
  for (const CuttingPlane& candidate : planes_near(plane, points, width)) {
    double gap = ample_gap;
    for (const Position point : points) {
      const double distance = std::abs(candidate.height(point)) / width;
      gap = distance > on_plane ? std::min(gap, distance) : gap;
    }
    by_gap.emplace(by_gap.empty() ? regular_preference * gap : gap, candidate);
  }
  for (const auto& [gap, candidate] : by_gap) {
    if (const int upper = mesh.cut(cell, candidate, on_plane * width); upper >= 0) {
      return upper;
    }
  }
  return -1;
}

void split_polyhedron(Polyhedra& mesh, int cell) {
  std::vector pieces{cell};
  const auto cut_each_piece = [&](const auto& planes_of) {
    for (const int piece : std::vector(pieces)) {
      for (const CuttingPlane& plane : planes_of(piece)) {
        if (const int upper = cut_near(mesh, piece, plane); upper >= 0) {
          pieces.push_back(upper);
          break;
        }
      }
    }
  };
  for (const CuttingPlane& plane : regular_planes(mesh, cell)) {
    cut_each_piece([&](int) { return std::array{plane}; });
  }
  for (int halvings = pieces.size() == 1 ? 3 : 0; halvings > 0; --halvings) {
    cut_each_piece([&](int piece) { return halving_planes(mesh, piece); });
  }
}

} // namespace

Refined<ShapedSolid> refine_polyhedra(const ShapedSolid& mesh, std::span<const char> marked) {
  Polyhedra polyhedra(mesh);
  for (int cell = 0; cell < mesh.cell_count(); ++cell) {
    if (marked[cell] != 0) {
      split_polyhedron(polyhedra, cell);
    }
  }
  return polyhedra.result();
}

} // namespace thermovem
