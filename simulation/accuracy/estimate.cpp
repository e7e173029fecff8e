#include "simulation/accuracy/estimate.hpp"

#include "framework/case/case_file.hpp"
#include "simulation/accuracy/hidden_jumps.hpp"
#include "simulation/accuracy/narrow_loads.hpp"
#include "simulation/accuracy/sensitivities.hpp"
#include "simulation/accuracy/shares.hpp"
#include "simulation/measures/rest.hpp"
#include "simulation/room.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace thermovem {
namespace {

/// The factors of the difference between the two orders, and of the tail of the cells' geometric
/// series. With them the estimate holds on all the problems of docs/verification.md.
constexpr double difference_safety = 1.5;
constexpr double tail_safety = 2;
/// The adjoint only shares the error out, but it is its highest degree that does so.
constexpr double sharing_accuracy = 1e-5;

/// For each field, the sum of the sizes of its entries of the gradient, times the range of its
/// values.
Named<double> swings_of(const Problem& problem, std::span<const double> gradient) {
  const Discretisation& discretisation = problem.discretisation();
  Named<double> swings;
  for (int field = 0; field < std::ssize(discretisation.model().fields()); ++field) {
    if (discretisation.field(field).role == Field::Role::derived) {
      continue;
    }
    const Space& space = discretisation.space(field);
    const auto [lowest, highest] = space.range(problem.values);
    const double size =
        space.halo().total([&](int i) { return std::abs(space.part(gradient)[i]); });
    swings.emplace_back(discretisation.field(field).name, size * (highest - lowest));
  }
  return swings;
}

/// From the cells' shares of the difference to their shares of the estimate.
void add_tails(Estimate& estimate, int order) {
  double total = 0;
  for (const CellError& cell : estimate.cells) {
    total += cell.size;
  }
  const double difference = std::abs(estimate.better - estimate.value);
  for (CellError& cell : estimate.cells) {
    const double tail = tail_safety * cell.size * cell.decay / (1 - cell.decay);
    estimate.remainder += tail;
    estimate.rough += is_rough(cell.decay, order) ? tail : 0;
    cell.size = tail + (total > 0 ? difference_safety * difference * cell.size / total : 0);
  }
}

/// Adds errors of the data, by cell and times a factor. Only smaller cells lessen them.
void add_data_errors(Estimate& estimate, std::span<const double> errors, double factor) {
  constexpr double decay_of_a_jump = 0.7;
  for (std::size_t cell = 0; cell < errors.size(); ++cell) {
    const double error = tail_safety * factor * errors[cell];
    CellError& own = estimate.cells[cell];
    own = {own.size + error, error > own.size ? decay_of_a_jump : own.decay};
    estimate.remainder += error;
  }
}

} // namespace

double Estimate::error() const {
  return difference_safety * std::abs(better - value) + remainder + round_off;
}

std::vector<Estimate> estimate_errors(MeshedCase& solved) {
  Problem& problem = solved.problem();
  SteadyPlan plan = solved.controls().steady;
  const Named<double> values = flatten(solved.quantities().evaluate(solved.snapshot()));
  const Setup& setup = problem.setup();
  const Monitor::Timer timer(setup.monitor, "estimates");
  const int order = problem.discretisation().order();
  std::ranges::for_each(problem.groups(), &Group::release_factors);
  require_room(setup.domain.mesh, setup.model, order + 1, setup.domain.team);
  std::optional<Problem> fine;
  {
    const Monitor::Timer spaces(setup.monitor, "spaces");
    fine.emplace(setup, order + 1);
  }
  plan.set_first_guess(*fine);
  const std::vector<double> lower =
      at_other_order(problem.discretisation(), problem.values, fine->discretisation());
  fine->values = lower;
  plan.attempt.stage = "order " + std::to_string(order + 1) + ", for the estimate";
  solve_steady(*fine, plan, Start::earlier_solution);
  fine->recover_multipliers();
  AdjointSolver adjoints(*fine);
  std::ranges::for_each(fine->groups(), &Group::release_factors);

  std::vector<ReportedFlow> flows;
  const Quantities quantities(table_or_empty(solved.case_table(), "quantities"),
                              {*fine, solved.terms(), solved.instruments().locator, flows}, true);
  Snapshot snapshot(*fine);
  Snapshot at_lower(*fine, lower);
  const Named<double> better = flatten(quantities.evaluate(snapshot));
  std::vector<double> residual(lower.size());
  fine->assembler().residual(setup.sweep_order, fine->state(), residual);
  const ErrorShares shares(problem.discretisation(), *fine, lower);
  const std::vector<double> of_loads = narrow_load_errors(fine->discretisation());
  const HiddenJumps jumps(snapshot, solved.terms());
  const std::vector<std::string> at_rest = round_off_fields(snapshot, solved.terms());
  std::vector<Estimate> estimates(values.size());
  for (int number = 0; number < std::ssize(values); ++number) {
    Estimate& estimate = estimates[number];
    estimate.value = values[number].second;
    if (!std::isfinite(estimate.value + better[number].second)) {
      throw NotConverged(values[number].first + " has no finite value");
    }
    const Gradient gradient = quantities.gradient(snapshot, number);
    const Adjoint adjoint = adjoints.solve(gradient.by_state, sharing_accuracy);
    // What the iteration has left undone is known, and so is taken out.
    estimate.better = better[number].second - fine->discretisation().dot(adjoint.weights, residual);
    estimate.round_off =
        round_off_of(fine->discretisation(), estimate.value, gradient.by_state, fine->values);
    for (const auto& [field, swing] : swings_of(*fine, gradient.by_state)) {
      estimate.swing += swing;
      // The velocity of a fluid at rest is all round-off.
      estimate.round_off += std::ranges::count(at_rest, field) > 0 ? swing : 0;
    }
    estimate.cells = shares.of_quantity(gradient, quantities.gradient(at_lower, number), adjoint,
                                        estimate.better - estimate.value);
    add_tails(estimate, order);
    add_data_errors(estimate, jumps.errors(adjoint, gradient), 1);
    add_data_errors(estimate, gradient.jump_errors, 1);
    add_data_errors(estimate, gradient.fine_errors, std::abs(estimate.value));
    // The level of a temperature is not a load's doing.
    add_data_errors(estimate, of_loads, std::min(std::abs(estimate.value), estimate.swing));
  }
  return estimates;
}

} // namespace thermovem
