#include "framework/kernel/mesh/path.hpp"

#include <algorithm>

namespace thermovem {

Bulge bulge_through(std::span<const double> places, std::span<const Point> offsets) {
  // Newton's divided differences, and then his nested form multiplied out.
  const int count = static_cast<int>(places.size());
  Bulge bulge(count);
  for (int i = 0; i < count; ++i) {
    bulge[i] = (1 / (places[i] * (1 - places[i]))) * offsets[i];
  }
  for (int level = 1; level < count; ++level) {
    for (int i = count - 1; i >= level; --i) {
      bulge[i] = (0.5 / (places[i] - places[i - level])) * (bulge[i] - bulge[i - 1]);
    }
  }
  for (int level = count - 2; level >= 0; --level) {
    for (int i = level; i + 1 < count; ++i) {
      bulge[i] = bulge[i] - (2 * places[level] - 1) * bulge[i + 1];
    }
  }
  return bulge;
}

Bulge reversed(std::span<const Point> bulge) {
  Bulge result(bulge.begin(), bulge.end());
  for (std::size_t odd = 1; odd < result.size(); odd += 2) {
    result[odd] = -1 * result[odd];
  }
  return result;
}

std::array<Point, 2> Path::offset(double s) const {
  const double t_per_s = backwards ? -2 : 2;
  const double t = t_per_s * (s - 0.5);
  Point value;
  Point derivative;
  for (auto coefficient = bulge.rbegin(); coefficient != bulge.rend(); ++coefficient) {
    derivative = t * derivative + value;
    value = t * value + *coefficient;
  }
  return {s * (1 - s) * value, (1 - 2 * s) * value + s * (1 - s) * t_per_s * derivative};
}

double Path::parameter_of(Point position) const {
  double s =
      std::clamp(dot(position - start, end - start) / dot(end - start, end - start), 0.0, 1.0);
  // Steps along the tangent converge quadratically for a point on the curve.
  constexpr int most_steps = 12;
  constexpr double round_off = 1e-14;
  for (int step = 0; is_curved() && step < most_steps; ++step) {
    const Point along = tangent(s);
    const double before = s;
    s = std::clamp(s + dot(position - at(s), along) / dot(along, along), 0.0, 1.0);
    if (std::abs(s - before) < round_off) {
      break;
    }
  }
  return s;
}

std::vector<Point> Path::points_between(double from, double to) const {
  const int steps = static_cast<int>(bulge.size()) + 1;
  std::vector<Point> points;
  for (int step = 0; step <= steps; ++step) {
    points.push_back(at(std::lerp(from, to, static_cast<double>(step) / steps)));
  }
  return points;
}

} // namespace thermovem
