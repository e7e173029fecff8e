// Quadrature on the unit interval and on polygons.
#pragma once

#include "framework/kernel/mesh/geometry.hpp"

namespace thermovem {

/// Points in [0, 1], in increasing order, and weights.
struct LineRule {
  std::vector<double> points, weights;

  [[nodiscard]] int size() const { return static_cast<int>(points.size()); }
};

inline constexpr int most_line_points = 32;

/// Exact to degree 2 count - 1.
const LineRule& gauss_rule(int count);
/// For the weight (1 - s)^power, where the power is 1 or 2; exact to the same degree.
const LineRule& radial_rule(int count, int power);
/// With both ends; exact to degree 2 count - 3.
const LineRule& lobatto_rule(int count);

/// The values at s of the Lagrange polynomials of the nodes.
void lagrange_values(const LineRule& nodes, double s, double* values);

/// A rule with positive weights and points inside a simple anticlockwise polygon, exact to degree
/// 2 count - 2. The polygon is cut into convex quadrilaterals, with count^2 points each, and
/// triangles.
void polygon_rule(std::span<const Point> polygon, int count, std::vector<Position>& points,
                  std::vector<double>& weights);

/// The same for a cell that may have curved sides. It is then a fan of curved triangles.
void cell_rule(const Outline& outline, int count, std::vector<Position>& points,
               std::vector<double>& weights);

/// The points for a side along which `count` would do if it were straight. A polynomial of x and y
/// has a far higher degree along an arc, but the terms beyond these are of the order of round-off.
inline const LineRule& rule_along(const Path& path, int count) {
  return gauss_rule(path.is_curved() ? 2 * count + 2 : count);
}

} // namespace thermovem
