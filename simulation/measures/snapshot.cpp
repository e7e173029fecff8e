#include "simulation/measures/snapshot.hpp"

#include "framework/assembly/field_gradient.hpp"
#include "simulation/measures/thresholds.hpp"

#include "spaces/quadrature.hpp"

#include <utility>

namespace thermovem {

void Snapshot::for_derived_spaces(void (Space::*work)(std::span<double>) const) {
  const Discretisation& discretisation = equations_.discretisation();
  for (int field = 0; field < std::ssize(discretisation.model().fields()); ++field) {
    if (discretisation.field(field).role == Field::Role::derived) {
      (discretisation.space(field).*work)(extended_);
    }
  }
}

void Snapshot::begin_deriving() {
  const Discretisation& discretisation = equations_.discretisation();
  if (extended_.empty() && discretisation.size_with_derived_fields() > discretisation.size()) {
    extended_.assign(state_.values.begin(), state_.values.end());
    extended_.resize(discretisation.size_with_derived_fields());
    for_derived_spaces(&Space::begin_deriving);
  }
}

State Snapshot::state_for(const Sampler& sampler) {
  if (!sampler.reads_derived_field()) {
    return state_;
  }
  begin_deriving();
  if (!std::exchange(is_derived_, true)) {
    for_derived_spaces(&Space::derive);
  }
  return {extended_, state_.rates, state_.rate_factor};
}

PointValues Snapshot::sample(const Sampler& sampler, std::span<const Location> points) {
  return sampler.anywhere(state_for(sampler), points);
}

std::vector<double> Snapshot::integrate(std::span<const Expression> formulas,
                                        std::span<const char> cells, int extra) {
  const Sampler sampler(equations_.discretisation(), formulas);
  return sampler.integrate(state_for(sampler), cells, extra);
}

void Snapshot::add_gradient(Expression formula, std::span<const Location> points,
                            std::span<const double> weights, Gradient& gradient) {
  const Discretisation& discretisation = equations_.discretisation();
  const State state = state_for(Sampler(discretisation, {&formula, 1}));
  add_sample_gradient(discretisation, formula, state, points, weights, gradient.by_state);
  for (const Threshold& threshold : thresholds_in(discretisation.model().expressions(), formula)) {
    add_jump_errors(discretisation, threshold, state, points, weights, gradient.jump_errors);
  }
}

void Snapshot::add_gradient(Expression formula, std::span<const char> cells, int extra,
                            double factor, Gradient& gradient) {
  constexpr std::size_t points_at_once = 100000;
  const Discretisation& discretisation = equations_.discretisation();
  std::vector<Location> points;
  std::vector<double> weights;
  Rule rule;
  for (const int cell : discretisation.domain().own_cells) {
    if (cells[cell] == 0) {
      continue;
    }
    discretisation.method().make_rule(discretisation.shape(cell).outline, Rule::inside, extra,
                                      rule);
    for (int q = 0; q < rule.size(); ++q) {
      points.push_back(
          {cell, Rule::inside, discretisation.geometry().origin(cell) + rule.points[q]});
      weights.push_back(factor * rule.weights[q]);
    }
    if (points.size() > points_at_once) {
      add_gradient(formula, std::exchange(points, {}), std::exchange(weights, {}), gradient);
    }
  }
  add_gradient(formula, points, weights, gradient);
}

} // namespace thermovem
