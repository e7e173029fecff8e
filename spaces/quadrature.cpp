#include "spaces/quadrature.hpp"

#include <algorithm>
#include <cmath>
#include <mutex>
#include <numbers>

namespace thermovem {
namespace {

/// The Jacobi polynomial P_n^(a, b) at x in [-1, 1], by its three-term recurrence.
double jacobi(int n, double a, double b, double x) {
  double previous = 1;
  double current = 0.5 * (a - b + (a + b + 2) * x);
  for (int m = 2; m <= n; ++m) {
    const double c = 2 * m + a + b;
    const double next = ((c - 1) * (c * (c - 2) * x + a * a - b * b) * current -
                         2 * (m + a - 1) * (m + b - 1) * c * previous) /
                        (2 * m * (m + a + b) * (c - 2));
    previous = current;
    current = next;
  }
  return n == 0 ? previous : current;
}

double jacobi_derivative(int n, double a, double b, double x) {
  return 0.5 * (n + a + b + 1) * jacobi(n - 1, a + 1, b + 1, x);
}

/// Newton's method, with the roots already found divided out.
std::vector<double> jacobi_roots(int n, double a, double b) {
  std::vector<double> roots;
  for (int i = 0; i < n; ++i) {
    double x = -std::cos(std::numbers::pi * (i + 0.75 + 0.5 * b) / (n + 0.5 * (a + b + 1)));
    for (double step = 1; std::abs(step) > 1e-12; x -= step) {
      const double value = jacobi(n, a, b, x);
      double derivative = jacobi_derivative(n, a, b, x);
      for (const double root : roots) {
        derivative -= value / (x - root);
      }
      step = value / derivative;
    }
    roots.push_back(x);
  }
  return roots;
}

/// The Gauss rule for the weight (1 - s)^power.
LineRule make_gauss(int count, int power) {
  LineRule rule;
  for (const double x : jacobi_roots(count, power, 0)) {
    const double derivative = jacobi_derivative(count, power, 0, x);
    rule.points.push_back(0.5 * (1 + x));
    rule.weights.push_back(1 / ((1 - x * x) * derivative * derivative));
  }
  return rule;
}

LineRule make_lobatto(int count) {
  std::vector<double> nodes = jacobi_roots(count - 2, 1, 1);
  nodes.insert(nodes.begin(), -1);
  nodes.push_back(1);
  LineRule rule;
  for (const double x : nodes) {
    const double legendre = jacobi(count - 1, 0, 0, x);
    rule.points.push_back(0.5 * (1 + x));
    rule.weights.push_back(1 / (count * (count - 1) * legendre * legendre));
  }
  return rule;
}

/// Each rule is made when it is first asked for.
template <class Make> const LineRule& cached(int count, Make make) {
  static std::array<LineRule, most_line_points + 1> rules;
  static std::array<std::once_flag, most_line_points + 1> made;
  std::call_once(made.at(count), [&] { rules[count] = make(); });
  return rules[count];
}

/// The point from which the sides are seen best. If none sees them all from the inside, some of the
/// fan's weights are negative, and it is exact all the same.
Point apex_of(const Outline& outline) {
  const auto worst_view = [&](Point apex) {
    double least = INFINITY;
    for (int side = 0; side < outline.sides(); ++side) {
      for (const double s : {0.0, 0.5, 1.0}) {
        least = std::min(least, dot(outline.side(side).at(s) - apex, outline.side(side).normal(s)));
      }
    }
    return least;
  };
  std::vector candidates{centroid(outline.corners)};
  for (const Point corner : outline.corners) {
    candidates.push_back(0.5 * (candidates[0] + corner));
    candidates.push_back(0.1 * candidates[0] + 0.9 * corner);
  }
  return std::ranges::max(candidates, {}, worst_view);
}

/// Adds pieces' points to a polygon's rule.
class PieceRules {
public:
  PieceRules(int count, std::vector<Position>& points, std::vector<double>& weights)
      : gauss_(gauss_rule(count)), points_(points), weights_(weights) {}

  /// The unit square, with its side s = 1 collapsed on a.
  void add_triangle(Point a, Point b, Point c) {
    const int count = gauss_.size();
    const LineRule& radial = radial_rule(count, 1);
    for (int i = 0; i < count; ++i) {
      for (int j = 0; j < count; ++j) {
        const Point base = b + gauss_.points[j] * (c - b);
        points_.emplace_back(base + radial.points[i] * (a - base));
        weights_.push_back(cross(b - a, c - a) * radial.weights[i] * gauss_.weights[j]);
      }
    }
  }

  /// The bilinear image of the unit square.
  void add_quadrilateral(Point a, Point b, Point c, Point d) {
    const Point twist = (a - b) + (c - d);
    for (int i = 0; i < gauss_.size(); ++i) {
      const Point start = a + gauss_.points[i] * (b - a);
      const Point across = (d - a) + gauss_.points[i] * twist;
      for (int j = 0; j < gauss_.size(); ++j) {
        const Point along = (b - a) + gauss_.points[j] * twist;
        points_.emplace_back(start + gauss_.points[j] * across);
        weights_.push_back(cross(along, across) * gauss_.weights[i] * gauss_.weights[j]);
      }
    }
  }

private:
  const LineRule& gauss_;
  std::vector<Position>& points_;
  std::vector<double>& weights_;
};

/// The corners at which the outline turns; hanging nodes need no pieces of their own.
void true_corners(std::span<const Point> polygon, std::vector<Point>& corners, bool& convex) {
  const std::size_t n = polygon.size();
  corners.clear();
  convex = true;
  for (std::size_t i = 0; i < n; ++i) {
    const Point in = polygon[i] - polygon[(i + n - 1) % n];
    const Point out = polygon[(i + 1) % n] - polygon[i];
    if (std::abs(cross(in, out)) > 1e-15 * dot(in, out)) {
      corners.push_back(polygon[i]);
      convex = convex && cross(in, out) > 0;
    }
  }
}

} // namespace

const LineRule& gauss_rule(int count) {
  return cached(count, [&] { return make_gauss(count, 0); });
}

const LineRule& radial_rule(int count, int power) {
  return power == 1 ? cached(count, [&] { return make_gauss(count, 1); })
                    : cached(count, [&] { return make_gauss(count, 2); });
}

const LineRule& lobatto_rule(int count) {
  return cached(count, [&] { return make_lobatto(count); });
}

void lagrange_values(const LineRule& nodes, double s, double* values) {
  for (int i = 0; i < nodes.size(); ++i) {
    double above = 1;
    double below = 1;
    for (int j = 0; j < nodes.size(); ++j) {
      above *= j == i ? 1 : s - nodes.points[j];
      below *= j == i ? 1 : nodes.points[i] - nodes.points[j];
    }
    values[i] = above / below;
  }
}

void polygon_rule(std::span<const Point> polygon, int count, std::vector<Position>& points,
                  std::vector<double>& weights) {
  thread_local std::vector<Point> corners;
  bool convex = true;
  true_corners(polygon, corners, convex);
  points.clear();
  weights.clear();
  const std::size_t most_points =
      (convex ? (corners.size() - 1) / 2 : corners.size() - 2) * count * count + 1;
  points.reserve(most_points);
  weights.reserve(most_points);
  PieceRules pieces(count, points, weights);
  if (!convex) {
    for (const auto& [a, b, c] : triangulate(corners)) {
      pieces.add_triangle(corners[a], corners[b], corners[c]);
    }
    return;
  }
  std::size_t next = 1;
  for (; next + 2 < corners.size(); next += 2) {
    pieces.add_quadrilateral(corners[0], corners[next], corners[next + 1], corners[next + 2]);
  }
  if (next + 1 < corners.size()) {
    pieces.add_triangle(corners[0], corners[next], corners[next + 1]);
  }
}

void cell_rule(const Outline& outline, int count, std::vector<Position>& points,
               std::vector<double>& weights) {
  if (!outline.is_curved()) {
    polygon_rule(outline.corners, count, points, weights);
    return;
  }
  points.clear();
  weights.clear();
  const Point apex = apex_of(outline);
  const LineRule& radial = radial_rule(count, 1);
  for (int side = 0; side < outline.sides(); ++side) {
    const Path path = outline.side(side);
    const LineRule& along = rule_along(path, count);
    for (int j = 0; j < along.size(); ++j) {
      const Point base = path.at(along.points[j]);
      const double height = dot(base - apex, path.scaled_normal(along.points[j]));
      for (int i = 0; i < count; ++i) {
        points.emplace_back(base + radial.points[i] * (apex - base));
        weights.push_back(height * radial.weights[i] * along.weights[j]);
      }
    }
  }
}

} // namespace thermovem
