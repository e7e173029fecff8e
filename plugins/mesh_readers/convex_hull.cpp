#include "convex_hull.hpp"

#include <algorithm>
#include <cmath>
#include <set>
#include <span>
#include <vector>

namespace thermovem::readers {
namespace {

/// Of the distances between points. Coordinates in single precision miss their plane by less.
constexpr double in_plane_tolerance = 1e-6;

double magnitude(Position a) { return std::sqrt(dot(a, a)); }

/// The points in the plane through a, b and c, or none if there are points on both sides of it.
std::vector<int> supported_by(std::span<const Position> points, Position a, Position b,
                              Position c) {
  const Position normal = cross(b - a, c - a);
  if (!(magnitude(normal) > in_plane_tolerance * magnitude(b - a) * magnitude(c - a))) {
    return {};
  }
  std::vector<int> face;
  double side = 0;
  for (int i = 0; i < std::ssize(points); ++i) {
    const double height = dot(points[i] - a, normal);
    if (std::abs(height) <= in_plane_tolerance * magnitude(normal) * magnitude(points[i] - a)) {
      face.push_back(i);
    } else if (height * side < 0) {
      return {};
    } else {
      side = height > 0 ? 1 : -1;
    }
  }
  return face;
}

void put_in_turn(std::span<const Position> points, Position normal, std::vector<int>& face) {
  Position middle;
  for (const int corner : face) {
    middle = middle + (1.0 / static_cast<double>(face.size())) * points[corner];
  }
  const Position first = points[face[0]] - middle;
  const Position second = (1 / magnitude(normal)) * cross(normal, first);
  std::ranges::stable_sort(face, {}, [&](int corner) {
    return std::atan2(dot(points[corner] - middle, second), dot(points[corner] - middle, first));
  });
}

} // namespace

std::vector<std::vector<int>> convex_hull(std::span<const Position> points) {
  std::vector<std::vector<int>> faces;
  std::set<std::vector<int>> known;
  for (std::size_t a = 0; a < points.size(); ++a) {
    for (std::size_t b = 0; b < a; ++b) {
      for (std::size_t c = 0; c < b; ++c) {
        std::vector<int> face = supported_by(points, points[a], points[b], points[c]);
        if (face.size() >= 3 && known.insert(face).second) {
          put_in_turn(points, cross(points[b] - points[a], points[c] - points[a]), face);
          faces.push_back(face);
        }
      }
    }
  }
  return faces;
}

} // namespace thermovem::readers
