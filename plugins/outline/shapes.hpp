// The entries of `mesh.shapes`.
#pragma once

#include <thermovem/curves.hpp>

#include <cmath>

namespace thermovem::outline {

inline double length(Point a) { return std::hypot(a.x, a.y); }

/// A polygon or a circle. Later shapes cover earlier ones.
struct Shape {
  std::vector<Point> corners; ///< Of a circle: its four extreme points.
  Point centre;
  double radius = 0;              ///< 0 for a polygon.
  std::vector<std::string> sides; ///< For each corner, the name of the side that starts there.
  bool default_sides = false;     ///< The names were not given, and hold on the outline only.
  bool hole = false;
  std::string region;
  std::optional<Value> size;
  Value source;

  /// The side that passes within `reach` of the position, if any.
  [[nodiscard]] std::optional<int> side_at(Point position, double reach) const;
  /// Points at equal steps along the circle, between two nearby points of it.
  [[nodiscard]] std::vector<Point> points_between(Point from, Point to) const;
};

std::vector<Shape> read_shapes(const Settings& settings);

} // namespace thermovem::outline
