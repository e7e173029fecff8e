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
  const ShapedMesh& mesh = discretisation_.mesh();
  const std::vector<Point> polygon = fine_polygon(mesh, mesh.arcs, best.point.cell);
  const int side = best.point.side;
  const Path path = discretisation_.geometry().path({best.point.cell, std::max(side, 0)});
  // Inside a cell, the steps follow its axes.
  const auto& map = discretisation_.shape(best.point.cell).whitening;
  const Point first{1 / map[0].x, -map[1].x / (map[0].x * map[1].y)};
  const Point second{0, 1 / map[1].y};
  for (int round = 0; round < 10; ++round) {
    const double step = 0.25 * std::pow(0.4, round);
    std::vector<CellPoint> points;
    for (int i = -2; i <= 2; ++i) {
      if (side >= 0) {
        const double s = std::clamp(path.parameter_of(best.point.position) + step * i, 0.0, 1.0);
        points.push_back({best.point.cell, side, path.at(s)});
      }
      for (int j = -2; side < 0 && j <= 2; ++j) {
        if (const Point point = best.point.position + step * i * first + step * j * second;
            encloses(polygon, point)) {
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
