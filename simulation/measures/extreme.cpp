#include "simulation/measures/extreme.hpp"

#include "framework/kernel/mesh/solid_shapes.hpp"
#include "simulation/measures/thresholds.hpp"
#include "spaces/quadrature.hpp"
#include "spaces/solid/face_element.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace thermovem {

Extreme::Extreme(const Discretisation& discretisation, Expression formula,
                 std::vector<Location> places)
    : discretisation_(discretisation), formula_(formula), sampler_(discretisation, {&formula, 1}),
      places_(std::move(places)) {
  std::erase_if(places_, [&](const Location& place) {
    return discretisation.domain().owns[place.cell] == 0;
  });
}

/// That its place moves does not change an extreme, to first order, unless a threshold holds it
/// there.
void Extreme::add_gradient(Snapshot& snapshot, double factor, Gradient& gradient) const {
  constexpr double close = 1e-5; // Far more than the place is off by.
  const Location place = search(snapshot).point;
  const std::span<const Location> own(&place, place.cell < 0 ? 0 : 1);
  snapshot.add_gradient(formula_, own, std::array{factor}, gradient);
  for (const Threshold& threshold :
       thresholds_in(discretisation_.model().expressions(), formula_)) {
    double multiplier = 0;
    if (!own.empty()) {
      std::vector<Location> points = around(place, close);
      points.insert(points.begin(), place);
      multiplier = multiplier_of(discretisation_, threshold, snapshot.state_for(sampler_), points);
    }
    snapshot.add_gradient(threshold.margin, own, std::array{-factor * multiplier}, gradient);
  }
}

Extreme::Candidate Extreme::search(Snapshot& snapshot) const {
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
  // The first rounds settle the value to eight digits. A derivative needs the place as exactly.
  constexpr int value_rounds = 10;
  constexpr int place_rounds = 18;
  Candidate own{lowest, {-1, -1, {}}};
  team.together([&] {
    for (auto next = candidates.begin(); next != last && next->value >= best[promising - 1];
         ++next) {
      own = std::ranges::max(own, refine(state, *next, 0, value_rounds), {}, &Candidate::value);
    }
    if (own.point.cell >= 0) {
      own = refine(state, own, value_rounds, place_rounds);
    }
  });
  result[0] = own.value;
  team.max(result);
  std::array finder{own.value == result[0] ? 1.0 * team.rank() : -1.0};
  team.max(finder);
  own.point.cell = finder[0] == team.rank() ? own.point.cell : -1;
  return {result[1] == 0 ? result[0] : std::numeric_limits<double>::quiet_NaN(), own.point};
}

/// The best point of each side and of each cell's inside.
std::vector<Extreme::Candidate> Extreme::survey(const State& state, double& failed) const {
  const Geometry& geometry = discretisation_.geometry();
  std::vector<Candidate> candidates;
  std::vector<Location> points;
  for (std::size_t i = 0; i < places_.size(); ++i) {
    const auto [cell, only, unused] = places_[i];
    const Shape& shape = discretisation_.shape(cell);
    for (int side = std::max(only, 0); side < (only < 0 ? shape.outline.sides() : only + 1);
         ++side) {
      const int degree = velocity_degree(discretisation_.order());
      if (!shape.outline.solid) {
        for (const double s : lobatto_rule(degree + 1).points) {
          points.push_back(geometry.point({cell, side}, s));
        }
        continue;
      }
      for (const Position node : nodes_round(shape.outline.solid->faces[side], degree)) {
        points.push_back({cell, side, geometry.origin(cell) + node});
      }
      points.push_back(geometry.middle({cell, side}));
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

std::vector<Location> Extreme::around(const Location& centre, double step) const {
  const auto [cell, side, position] = centre;
  const Shape& shape = discretisation_.shape(cell);
  const Polyhedron* solid = shape.outline.solid.get();
  std::vector<Location> points;
  if (side >= 0 && solid == nullptr) {
    const Path path = discretisation_.geometry().path({cell, side});
    for (int i = -2; i <= 2; ++i) {
      const double s = path.parameter_of(position.in_plane()) + step * i;
      points.push_back({cell, side, path.at(std::clamp(s, 0.0, 1.0))});
    }
    return points;
  }
  const ShapedMesh* plane = discretisation_.mesh().plane();
  const std::vector<Point> polygon =
      plane != nullptr ? fine_polygon(*plane, plane->arcs, cell) : std::vector<Point>();
  const Position origin = discretisation_.geometry().origin(cell);
  const Polynomials& frame = side >= 0 ? static_cast<const Polynomials&>(shape.faces[side]) : shape;
  for (int index = 0; index < (frame.dimension == 2 ? 25 : 125); ++index) {
    // The steps follow the axes of the cell or the face: the whitening, solved from the top down.
    Position offset;
    for (int axis = 0, rest = index; axis < frame.dimension; ++axis, rest /= 5) {
      const Position row = frame.whitening[axis];
      offset[axis] = (step * (rest % 5 - 2) - dot(row, offset)) / row[axis];
    }
    if (side >= 0) {
      const FlatFace& face = solid->faces[side];
      if (const Point place = face.place_of(position - origin) + offset.in_plane();
          encloses(face.polygon, place)) {
        points.push_back({cell, side, origin + face.at(place)});
      }
    } else if (solid != nullptr ? encloses(*discretisation_.mesh().solid(), cell, position + offset)
                                : encloses(polygon, (position + offset).in_plane())) {
      points.push_back({cell, side, position + offset});
    }
  }
  return points;
}

Extreme::Candidate Extreme::refine(const State& state, Candidate best, int first_round,
                                   int end_round) const {
  for (int round = first_round; round < end_round; ++round) {
    const std::vector<Location> points = around(best.point, 0.25 * std::pow(0.4, round));
    const std::vector<double> values = std::move(sampler_.at(state, points)[0]);
    for (std::size_t p = 0; p < points.size(); ++p) {
      best = values[p] > best.value ? Candidate{values[p], points[p]} : best;
    }
  }
  return best;
}

} // namespace thermovem
