#include "simulation/state/first_state.hpp"

#include "framework/assembly/input_range.hpp"
#include "simulation/state/free_motions.hpp"

#include "framework/support/team.hpp"
#include "spaces/flow/facet_flux.hpp"
#include "spaces/nodal_space.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace thermovem {
namespace {

void interpolate_formula(Equations& equations, int field, const FieldFormula& formula) {
  const Sampler sampler(equations.discretisation(), formula.components, Sampler::Ranges::refuse);
  const auto checked = [&](std::span<const Location> points) {
    PointValues values = sampler.at({}, points);
    require_valid({{}, false, formula.source, nullptr}, values, points,
                  equations.discretisation().dimension());
    return values;
  };
  equations.discretisation().space(field).interpolate(checked, equations.values);
}

/// The uniform level at which the gains and losses of a scalar cancel, roughly.
double balanced_level(Equations& equations, int field) {
  const Model& model = equations.setup().model;
  const std::vector<char>& cells = model.physics()[model.fields()[field].physics].active;
  const auto net = [&](double level) { return net_residual(equations, field, level, cells); };
  std::optional<double> first_valid;
  std::optional<double> below; // A level at which the gains are the larger.
  for (double level = 0; level < 1e5; level = level == 0 ? 1 : (level < 200 ? 4 : 1.15) * level) {
    const std::optional<double> residual = net(level);
    if (!residual) {
      continue;
    }
    first_valid = first_valid.value_or(level);
    if (*residual >= 0 && !below) {
      break;
    }
    if (*residual >= 0) {
      for (double low = *below; level - low > 0.01 * std::max(1.0, level);) {
        const double middle = 0.5 * (low + level);
        (net(middle).value_or(1) < 0 ? low : level) = middle;
      }
      return level;
    }
    below = level;
  }
  return first_valid.value_or(0);
}

/// Starts a pressure at the level that its open boundaries give it; see multiplier_level.
void start_at_open_level(Equations& equations, int pressure) {
  const Discretisation& discretisation = equations.discretisation();
  const Field& velocity = discretisation.field(discretisation.field(pressure).owner);
  const auto open = std::ranges::find(velocity.boundary, Condition::Kind::natural,
                                      [](const BoundarySide& of) { return of.condition->kind; });
  if (open == velocity.boundary.end()) {
    return;
  }
  try {
    const Matrix load = equations.assembler().loads(discretisation.field(pressure).owner,
                                                    {equations.values, {}, 0}, {&open->side, 1});
    const Geometry& geometry = discretisation.geometry();
    const Position force = vector_at({load.data, load.data + load.columns}, 0, load.columns);
    const double level = -dot(force, geometry.normal(open->side)) / geometry.size(open->side) /
                         geometry.revolution().depth(geometry.middle(open->side).position);
    const DofMap& map = discretisation.dofs(pressure);
    for (int mean = map.first(); mean < map.end(); mean += map.moments()) {
      equations.values[mean] = level;
    }
  } catch (const OutOfRange&) {
    // The check of the first state says more.
  }
}

} // namespace

std::optional<double> net_residual(Equations& equations, int field, double level,
                                   std::span<const char> cells) {
  const NodalSpace& space = nodal_space(equations.discretisation(), field);
  std::vector<double> values = equations.values;
  std::vector<double> residual(values.size());
  space.set_constant(level, values);
  try {
    equations.assembler().reactions(equations.setup().model.fields()[field].physics,
                                    {values, {}, 0}, cells, residual);
  } catch (const OutOfRange&) {
    return std::nullopt;
  }
  std::ranges::fill(values, 0);
  space.set_constant(1, values);
  return space.product(values, residual);
}

std::optional<double> inflow_level(const Equations& equations, int field) {
  const Discretisation& discretisation = equations.discretisation();
  std::map<Expression, std::vector<Location>> inlets;
  for (const auto& [side, condition, part] : discretisation.field(field).boundary) {
    const auto given = std::ranges::find(part->arguments, inflow_key,
                                         [](const Argument& of) { return of.source.name; });
    if (condition->kind == Condition::Kind::natural && given != part->arguments.end()) {
      inlets[given->expression].push_back(discretisation.geometry().middle(side));
    }
  }
  double sum = 0;
  std::size_t count = 0;
  for (const auto& [formula, points] : inlets) {
    const PointValues found =
        Sampler(discretisation, {&formula, 1}).anywhere({equations.values, {}, 0}, points);
    sum += std::reduce(found[0].begin(), found[0].end());
    count += points.size();
  }
  return count > 0 && std::isfinite(sum) ? std::optional(sum / static_cast<double>(count))
                                         : std::nullopt;
}

void set_first_state(Equations& equations, const FieldFormulas& initial, bool steady) {
  std::ranges::fill(equations.values, 0);
  for (const auto& [field, formula] : initial) {
    interpolate_formula(equations, field, formula);
  }
  const Model& model = equations.setup().model;
  std::vector<int> floating;
  for (const int field : fields_of(model, equations.setup().sweep_order)) {
    if (!steady || initial.contains(field) || kind_of(model.fields()[field]) != SpaceKind::scalar ||
        model.fields()[field].swirl_of >= 0) {
      continue;
    }
    NodalSpace& space = nodal_space(equations.discretisation(), field);
    space.update_boundary({equations.values, {}, 0});
    double sum = 0;
    double count = 0;
    for (const auto& [dof, value] : space.prescribed()) {
      if (dof < space.dofs().values_end()) {
        sum += value;
        ++count;
      }
    }
    sum = sum_over(space.halo().team(), sum);
    count = sum_over(space.halo().team(), count);
    if (const std::optional<double> level = inflow_level(equations, field)) {
      space.set_constant(*level, equations.values);
    } else if (count == 0) {
      floating.push_back(field);
    } else {
      space.set_constant(sum / count, equations.values);
    }
  }
  for (const int field : floating) {
    nodal_space(equations.discretisation(), field)
        .set_constant(balanced_level(equations, field), equations.values);
  }
  for (const int pressure : multipliers_of(model, equations.setup().sweep_order)) {
    if (!initial.contains(pressure)) {
      start_at_open_level(equations, pressure);
    }
  }
  remove_free_motions(equations, steady);
}

} // namespace thermovem
