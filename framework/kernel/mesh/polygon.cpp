#include "framework/kernel/mesh/polygon.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace thermovem {

double signed_area(std::span<const Point> polygon) {
  double twice = 0;
  for (std::size_t i = 2; i < polygon.size(); ++i) {
    twice += cross(polygon[i - 1] - polygon[0], polygon[i] - polygon[0]);
  }
  return twice / 2;
}

Point centroid(std::span<const Point> polygon) {
  double twice_area = 0;
  Point moment;
  for (std::size_t i = 2; i < polygon.size(); ++i) {
    const Point a = polygon[i - 1] - polygon[0];
    const Point b = polygon[i] - polygon[0];
    twice_area += cross(a, b);
    moment = moment + cross(a, b) * (a + b);
  }
  return twice_area == 0 ? polygon[0] : polygon[0] + (1 / (3 * twice_area)) * moment;
}

namespace {

/// The fraction of `side` at which it comes nearest to `offset`.
double nearest_fraction(Point side, Point offset) {
  const double square = dot(side, side);
  return square > 0 ? std::clamp(dot(offset, side) / square, 0.0, 1.0) : 0.0;
}

} // namespace

Point nearest_on_segment(Point a, Point b, Point position) {
  return a + nearest_fraction(b - a, position - a) * (b - a);
}

double distance_to_segment(Point a, Point b, Point position) {
  return length((position - a) - nearest_fraction(b - a, position - a) * (b - a));
}

bool segments_cross(Point a, Point b, Point c, Point d) {
  const auto separates = [](Point from, Point to, Point first, Point second) {
    const Point side = to - from;
    const double one = cross(side, first - from);
    const double other = cross(side, second - from);
    const double noise = 1e-13 * dot(side, side);
    return std::min(one, other) < -noise && std::max(one, other) > noise;
  };
  return separates(a, b, c, d) && separates(c, d, a, b);
}

bool encloses(std::span<const Point> polygon, Point position) {
  bool inside = false;
  Point a = polygon.back() - position;
  for (const Point corner : polygon) {
    const Point b = corner - position;
    if ((a.y > 0) != (b.y > 0) && (cross(a, b) > 0) == (b.y > 0)) {
      inside = !inside;
    }
    a = b;
  }
  return inside;
}

double perimeter(std::span<const Point> polygon) {
  double sum = 0;
  Point previous = polygon.back();
  for (const Point corner : polygon) {
    sum += length(corner - previous);
    previous = corner;
  }
  return sum;
}

bool is_strictly_convex(std::span<const Point> polygon) {
  Point corner = polygon.back();
  Point arriving = corner - polygon[polygon.size() - 2];
  int rounds = 0;
  for (const Point next : polygon) {
    const Point leaving = next - corner;
    if (cross(arriving, leaving) <= 1e-9 * std::abs(dot(arriving, leaving))) {
      return false;
    }
    rounds += static_cast<int>(arriving.y < 0 && leaving.y >= 0);
    arriving = leaving;
    corner = next;
  }
  return rounds == 1;
}

void gather(std::span<const Point> vertices, std::span<const int> corners,
            std::vector<Point>& polygon) {
  polygon.resize(corners.size());
  std::transform(corners.begin(), corners.end(), polygon.begin(),
                 [&](int vertex) { return vertices[vertex]; });
}

std::vector<Point> Mesh::polygon(int cell) const {
  std::vector<Point> corners;
  gather(vertices, vertices_of(cell), corners);
  return corners;
}

std::string to_text(Point position) {
  return fmt::format("({:.8g}, {:.8g})", position.x, position.y);
}

} // namespace thermovem
