#include "simulation/measures/extreme.hpp"

#include "spaces/quadrature.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace thermovem {

Extreme::Extreme(const Discretisation& discretisation, Expression formula,
                 std::vector<CellPoint> places)
    : discretisation_(discretisation), sampler_(discretisation, {&formula, 1}),
      places_(std::move(places)) {
  std::erase_if(places_, [&](const CellPoint& place) {
    return discretisation.domain().owns[place.cell] == 0;
  });
}

double Extreme::find(Snapshot& snapshot) const {
  constexpr int promising = 12;
  constexpr double lowest = -std::numeric_limits<double>::infinity();
  const Team& team = discretisation_.team();
  const State state = snapshot.state_for(sampler_);
  std::array result{lowest, 0.0}; // And whether any value is NaN.
  std::vector<Candidate> candidates;
  team.together([&] { candidates = survey(state, result[1]); });
  const auto last =
      candidates.begin() + std::min<std::ptrdiff_t>(promising, std::ssize(candidates));
  std::ranges::partial_sort(candidates, last, std::greater(), &Candidate::value);

  // The same few are searched however the cells are shared out.
  std::vector<double> best(static_cast<std::size_t>(promising) * team.size(), lowest);
  std::transform(candidates.begin(), last, &best[promising * team.rank()],
                 [](const Candidate& candidate) { return candidate.value; });
  team.max(best);
  std::ranges::sort(best, std::greater());
  team.together([&] {
    for (auto next = candidates.begin(); next != last && next->value >= best[promising - 1];
         ++next) {
      result[0] = std::max(result[0], refine(state, *next));
    }
  });
  team.max(result);
  return result[1] == 0 ? result[0] : std::numeric_limits<double>::quiet_NaN();
}

/// The best point of each side and of each cell's inside.
std::vector<Extreme::Candidate> Extreme::survey(const State& state, double& failed) const {
  const Geometry& geometry = discretisation_.geometry();
  std::vector<Candidate> candidates;
  std::vector<CellPoint> points;
  for (std::size_t i = 0; i < places_.size(); ++i) {
    const auto [cell, only, unused] = places_[i];
    const Shape& shape = discretisation_.shape(cell);
    for (int side = std::max(only, 0); side < (only < 0 ? shape.outline.sides() : only + 1);
         ++side) {
      for (const double s : lobatto_rule(velocity_degree(discretisation_.order()) + 1).points) {
        points.push_back(geometry.point({cell, side}, s));
      }
    }
    const Rule& rule = shape.rule;
    for (int q = 0; only < 0 && q < rule.size(); ++q) {
      points.push_back({cell, -1, geometry.origin(cell) + rule.points[q]});
    }
    if (points.size() < 50000 && i + 1 < places_.size()) {
      continue;
    }
    const std::vector<double> values = std::move(sampler_.at(state, points)[0]);
    for (std::size_t p = 0; p < points.size(); ++p) {
      failed = std::isnan(values[p]) ? 1 : failed;
      if (p == 0 || points[p].cell != points[p - 1].cell || points[p].side != points[p - 1].side) {
        candidates.push_back({-std::numeric_limits<double>::infinity(), points[p]});
      }
      if (values[p] > candidates.back().value) {
        candidates.back() = {values[p], points[p]};
      }
    }
    points.clear();
  }
  return candidates;
}

double Extreme::refine(const State& state, Candidate best) const {
  const std::vector<Point> polygon = discretisation_.mesh().polygon(best.point.cell);
  const int side = best.point.side;
  const Point start = polygon[std::max(side, 0)];
  const Point along = polygon[(side + 1) % polygon.size()] - start;
  const auto triangles = triangulate(polygon);
  const auto inside = [&](Point point) {
    if (side >= 0) {
      return dot(point - start, along) >= 0 && dot(point - start - along, along) <= 0;
    }
    return std::ranges::any_of(triangles, [&](const std::array<int, 3>& corners) {
      const auto left_of = [&](int i) {
        return cross(polygon[corners[(i + 1) % 3]] - polygon[corners[i]],
                     point - polygon[corners[i]]) >= 0;
      };
      return left_of(0) && left_of(1) && left_of(2);
    });
  };
  // Inside a cell, the steps follow its axes.
  const auto& map = discretisation_.shape(best.point.cell).whitening;
  const Point first = side >= 0 ? along : Point{1 / map[0].x, -map[1].x / (map[0].x * map[1].y)};
  const Point second{0, side >= 0 ? 0 : 1 / map[1].y};
  for (int round = 0; round < 10; ++round) {
    const double step = 0.25 * std::pow(0.4, round);
    std::vector<CellPoint> points;
    for (int i = -2; i <= 2; ++i) {
      for (int j = side >= 0 ? 2 : -2; j <= 2; ++j) {
        if (const Point point = best.point.position + step * i * first + step * j * second;
            inside(point)) {
          points.push_back({best.point.cell, side, point});
        }
      }
    }
    const std::vector<double> values = std::move(sampler_.at(state, points)[0]);
    for (std::size_t p = 0; p < points.size(); ++p) {
      best = values[p] > best.value ? Candidate{values[p], points[p]} : best;
    }
  }
  return best.value;
}

} // namespace thermovem
