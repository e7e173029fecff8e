#include "piece.hpp"

#include <algorithm>
#include <numbers>

namespace thermovem::outline {
namespace {

double angle_between(Point a, Point b) { return std::atan2(cross(a, b), dot(a, b)); }

Point rotated(Point way, double angle) {
  return std::cos(angle) * way + std::sin(angle) * Point{-way.y, way.x};
}

/// The first and second derivatives of a cubic.
std::array<Point, 2> derivatives(const Piece& cubic, double t) {
  const Point a = cubic.controls[0] - cubic.from;
  const Point b = cubic.controls[1] - cubic.controls[0];
  const Point c = cubic.to - cubic.controls[1];
  return {3 * ((1 - t) * (1 - t) * a + 2 * t * (1 - t) * b + t * t * c),
          6 * ((1 - t) * (b - a) + t * (c - b))};
}

double nearest_on_cubic(const Piece& cubic, Point position) {
  constexpr int samples = 16;
  constexpr int corrections = 8; // They converge quadratically for a position on the curve.
  double t = 0;
  double least = HUGE_VAL;
  for (int i = 0; i <= samples; ++i) {
    if (const double gap = length(cubic.at(double(i) / samples) - position); gap < least) {
      least = gap;
      t = double(i) / samples;
    }
  }
  for (int i = 0; i < corrections; ++i) {
    const Point tangent = derivatives(cubic, t)[0];
    const double step = dot(position - cubic.at(t), tangent) / dot(tangent, tangent);
    t += std::isfinite(step) ? std::clamp(step, -1.0 / samples, 1.0 / samples) : 0;
  }
  return t;
}

} // namespace

double distance_to_segment(Point a, Point b, Point position) {
  const double fraction = std::clamp(dot(position - a, b - a) / dot(b - a, b - a), 0.0, 1.0);
  const Point gap = (position - a) - fraction * (b - a);
  return std::sqrt(dot(gap, gap));
}

Point Piece::at(double t) const {
  if (kind == Kind::arc) {
    return centre + rotated(from - centre, t * angle_between(from - centre, to - centre));
  }
  if (kind == Kind::cubic) {
    return from + 3 * t * (1 - t) * ((1 - t) * (controls[0] - from) + t * (controls[1] - from)) +
           t * t * t * (to - from);
  }
  return from + t * (to - from);
}

double Piece::parameter_of(Point position) const {
  if (kind == Kind::arc) {
    return angle_between(from - centre, position - centre) /
           angle_between(from - centre, to - centre);
  }
  return kind == Kind::cubic ? nearest_on_cubic(*this, position)
                             : dot(position - from, to - from) / dot(to - from, to - from);
}

double Piece::distance(Point position, double reach) const {
  const double to_chord = distance_to_segment(from, to, position);
  if (kind == Kind::line) {
    return to_chord;
  }
  const double bulge = kind == Kind::arc ? length(to - from)
                                         : std::max(distance_to_segment(from, to, controls[0]),
                                                    distance_to_segment(from, to, controls[1]));
  return to_chord > bulge + reach
             ? HUGE_VAL
             : length(position - at(std::clamp(parameter_of(position), 0.0, 1.0)));
}

double Piece::curvature(double t) const {
  const auto [first, second] = derivatives(*this, t);
  return std::abs(cross(first, second)) / std::pow(length(first), 3);
}

std::vector<Point> Piece::edge(Point start, Point end) const {
  const double first = parameter_of(start);
  const double last = parameter_of(end);
  const int steps = kind == Kind::cubic ? 3 : max_curve_points - 1;
  std::vector<Point> points;
  for (int step = 0; step <= steps; ++step) {
    points.push_back(at(std::lerp(first, last, double(step) / steps)));
  }
  pin_ends(points, start, end);
  return points;
}

std::vector<Piece> arc_through(Point from, Point through, Point to) {
  constexpr double flattest = 1e-6; // Beyond it, the centre is too far away to be of use.
  const Point a = through - from;
  const Point b = to - from;
  if (!(std::abs(cross(a, b)) > flattest * length(a) * length(b))) {
    return {};
  }
  const Point offset = dot(a, a) * b - dot(b, b) * a;
  const Point centre = from + (0.5 / cross(a, b)) * Point{offset.y, -offset.x};
  const double sweep = 2 * angle_between(a, to - through);
  const int count = int(std::ceil(std::abs(sweep) / (std::numbers::pi / 2) - 1e-9));
  std::vector<Piece> pieces;
  for (int i = 1; i <= count; ++i) {
    pieces.push_back({.kind = Piece::Kind::arc,
                      .from = i == 1 ? from : pieces.back().to,
                      .to = i == count ? to : centre + rotated(from - centre, sweep * i / count),
                      .centre = centre});
  }
  return pieces;
}

std::vector<Piece> spline_through(std::span<const Point> points, bool closed) {
  const std::size_t count = points.size();
  std::vector<double> spans; // The parameter advances by the distance between the points.
  std::vector<Point> ways;
  for (std::size_t i = 0; i < (closed ? count : count - 1); ++i) {
    const Point chord = points[(i + 1) % count] - points[i];
    spans.push_back(length(chord));
    ways.push_back((1 / spans.back()) * chord);
  }
  // The equations for the slopes are diagonally dominant: two sweeps at least halve the error.
  constexpr int sweeps = 120;
  std::vector<Point> slopes(count);
  for (int sweep = 0; sweep < sweeps; ++sweep) {
    for (std::size_t i = 0; i < count; ++i) {
      const std::size_t before = (i + count - 1) % count;
      const std::size_t after = (i + 1) % count;
      if (!closed && (i == 0 || after == 0)) {
        slopes[i] = i == 0 ? 2 * ways[i] - slopes[after] : 2 * ways[before] - slopes[before];
      } else {
        const double share = spans[i] / (spans[before] + spans[i]);
        slopes[i] = 0.5 * (share * (3 * ways[before] - slopes[before]) +
                           (1 - share) * (3 * ways[i] - slopes[after]));
      }
    }
  }
  std::vector<Piece> pieces;
  for (std::size_t i = 0; i < spans.size(); ++i) {
    const std::size_t after = (i + 1) % count;
    pieces.push_back({.kind = Piece::Kind::cubic,
                      .from = points[i],
                      .to = points[after],
                      .controls = {points[i] + (spans[i] / 3) * slopes[i],
                                   points[after] - (spans[i] / 3) * slopes[after]}});
  }
  return pieces;
}

} // namespace thermovem::outline
