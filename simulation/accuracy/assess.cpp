#include "simulation/accuracy/assess.hpp"

#include "simulation/accuracy/assessment.hpp"
#include "simulation/accuracy/sensitivities.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace thermovem {
namespace {

/// The error that a target may have.
double allowed_error(const Assessment& assessment, int number, double tolerance) {
  const Course& course = assessment.course(number);
  if (!course.may_be_zero()) {
    return tolerance * (std::abs(course.last().value) - course.error() / 2);
  }
  // No relative error of zero can be met. A value counts as zero below this share of the vector
  // that it belongs to, or of what it could be with such fields.
  constexpr double negligible = 1e-6;
  constexpr double likely_share_of_swing = 0.01;
  return std::min(tolerance, negligible) *
         std::max(assessment.size_of_whole(number), likely_share_of_swing * course.first().swing);
}

void record_round(Assessment& assessment, Accuracy& accuracy, std::span<const int> targets) {
  MeshedCase& solved = assessment.rounds.current();
  Accuracy::Round round{solved.mesh().cell_count(), solved.order(), solved.unknowns(), {}, {}};
  for (int number = 0; number < assessment.count(); ++number) {
    round.values.emplace_back(assessment.name(number), assessment.course(number).last().value);
    round.estimates.emplace_back(assessment.name(number), assessment.course(number).error());
  }
  std::string line =
      fmt::format("round {}: {} cells, order {}, {} unknowns", accuracy.rounds.size() + 1,
                  round.cells, round.order, round.unknowns);
  for (const int number : targets) {
    line += fmt::format("; {} = {:.10g} +- {:.2g}", assessment.name(number),
                        round.values[number].second, round.estimates[number].second);
  }
  solved.monitor().observer().notice(line);
  accuracy.rounds.push_back(std::move(round));
}

std::string explain_obstacle(const Assessment& assessment, int number, const AccuracyPlan& plan) {
  switch (assessment.rounds.obstacle()) {
  case Obstacle::unknowns:
    return fmt::format("the next mesh would have more than accuracy.max_unknowns = {}. Raise that",
                       plan.max_unknowns);
  case Obstacle::memory:
    return assessment.rounds.failure() + ". Use a machine with more memory";
  case Obstacle::no_solution:
    return "the next round failed: " + assessment.rounds.failure() + ". Start from a finer mesh";
  default:
    return "the cells at " + assessment.worst_place(number) +
           " cannot be split further. Round the corner or smooth the data there";
  }
}

/// Returns whether the target has met the tolerance, and warns if not.
bool judge_target(Assessment& assessment, int number, const AccuracyPlan& plan) {
  const Course& course = assessment.course(number);
  const double size = std::abs(course.last().value);
  const bool is_met = course.error() <= allowed_error(assessment, number, *plan.tolerance);
  if (course.error() <= *plan.tolerance * size ||
      (is_met && course.error() <= *plan.tolerance * assessment.size_of_whole(number))) {
    return true;
  }
  if (course.may_be_zero() && (is_met || course.is_at_round_off())) {
    assessment.warn("unresolved",
                    fmt::format("{} is zero to within {:.2g}, so no relative tolerance can be met. "
                                "Leave it out of accuracy.quantities.",
                                assessment.name(number), course.error()));
    return false;
  }
  assessment.warn(
      "unresolved",
      fmt::format("{} = {:.10g} +- {:.2g} has not reached the tolerance of {:g}, because {}, or "
                  "loosen accuracy.tolerance.",
                  assessment.name(number), course.last().value, course.error(), *plan.tolerance,
                  course.is_at_round_off()
                      ? "round-off allows no more. Count the fields from a level near their values"
                      : explain_obstacle(assessment, number, plan)));
  return false;
}

std::vector<Warning> adapt(Assessment& assessment, const AccuracyPlan& plan, Accuracy& accuracy) {
  if (!assessment.rounds.start_from_nothing()) {
    std::vector<Warning> warnings = assessment.give_up();
    const MeshedCase& last = assessment.rounds.current();
    accuracy.rounds.push_back({last.mesh().cell_count(), last.order(), last.unknowns(),
                               flatten(last.quantities().evaluate(last.snapshot())),
                               accuracy.estimates});
    return warnings;
  }
  std::vector<double> allowed;
  do {
    record_round(assessment, accuracy, plan.targets);
    allowed.assign(assessment.count(), unbounded);
    for (const int number : plan.targets) {
      const Course& course = assessment.course(number);
      const double goal = allowed_error(assessment, number, *plan.tolerance);
      if (course.error() > goal && !course.is_at_round_off() && !assessment.jump_of(number)) {
        // While the value is not known to one digit, the plan reckons with one as large as its
        // error.
        allowed[number] = std::max(goal, *plan.tolerance * course.error() / 2);
      }
    }
  } while (std::ranges::min(allowed) < unbounded &&
           assessment.rounds.advance(allowed, assessment.rounds.current().mesh().dimension() == 2
                                                  ? highest_order
                                                  : highest_solid_order));

  accuracy.reached = true;
  accuracy.estimates = accuracy.rounds.back().estimates;
  std::vector<double> values;
  for (int number = 0; number < assessment.count(); ++number) {
    const bool lacks_limit = assessment.lacks_limit(number);
    if (lacks_limit) {
      accuracy.estimates[number].second = unbounded;
    }
    if (std::ranges::count(plan.targets, number) > 0 &&
        (lacks_limit || !judge_target(assessment, number, plan))) {
      accuracy.reached = false;
    }
    values.push_back(assessment.course(number).last().value);
  }
  return assessment.conclude(values);
}

std::vector<Warning> solve_to_tolerance(std::unique_ptr<MeshedCase>& current,
                                        const AccuracyPlan& plan, Accuracy& accuracy) {
  Assessment assessment(*current, plan.max_unknowns, accuracy);
  // The iteration's error is then far below the tolerance, unless round-off is in the way.
  double& iteration_tolerance = current->controls().steady.attempt.tolerance;
  iteration_tolerance = std::min(iteration_tolerance, std::max(0.01 * *plan.tolerance, 1e-12));
  accuracy.tolerance = plan.tolerance;
  for (const int number : plan.targets) {
    accuracy.targets.push_back(assessment.name(number));
  }
  const auto keep_last = [&] {
    if (std::unique_ptr<MeshedCase> last = assessment.rounds.release()) {
      current = std::move(last);
    }
  };
  try {
    std::vector<Warning> warnings = adapt(assessment, plan, accuracy);
    keep_last();
    return warnings;
  } catch (...) {
    keep_last();
    throw;
  }
}

/// In rough cells the next order says little about the limit. If they hold most of an estimate,
/// they are split a few times, on a copy of the mesh, and the estimate is taken by way of that.
std::vector<Warning> estimate_as_it_is(MeshedCase& solved, Accuracy& accuracy) {
  constexpr double sure_fall = 4;
  constexpr int most_side_rounds = 8;
  // The unknowns of all those rounds together, beyond twice the case's own: about a second's work.
  const std::int64_t allowance = solved.mesh().dimension() == 2 ? 60000 : 10000;
  std::int64_t budget = allowance + 2 * solved.unknowns();
  Assessment assessment(solved, budget / 2, accuracy);
  if (!assessment.rounds.start()) {
    return assessment.give_up();
  }
  for (int round = 0; round < most_side_rounds && budget > assessment.rounds.current().unknowns();
       ++round) {
    std::vector allowed(assessment.count(), unbounded);
    for (int number = 0; number < assessment.count(); ++number) {
      const Course& course = assessment.course(number);
      if (course.first().rough > 0.5 * course.first().error() && !course.is_at_round_off() &&
          course.error() > course.first().error() / sure_fall && !assessment.jump_of(number)) {
        allowed[number] = std::min(course.first().error() / sure_fall, course.error() / 2);
      }
    }
    if (std::ranges::min(allowed) == unbounded ||
        !assessment.rounds.advance(allowed, solved.order())) {
      break;
    }
    budget -= assessment.rounds.current().unknowns();
  }
  std::vector<double> values;
  for (int number = 0; number < assessment.count(); ++number) {
    const Course& course = assessment.course(number);
    values.push_back(course.first().value);
    accuracy.estimates.emplace_back(assessment.name(number),
                                    assessment.lacks_limit(number)
                                        ? unbounded
                                        : std::abs(course.last().value - course.first().value) +
                                              course.error());
  }
  return assessment.conclude(values);
}

std::vector<Warning> add_sensitivities(MeshedCase& solved, const AccuracyPlan& plan,
                                       Accuracy& accuracy) {
  std::vector<int> parameters;
  for (const Value& name : plan.parameters) {
    parameters.push_back(solved.model().scope().parameter_index(name));
  }
  std::vector<std::vector<double>> derivatives;
  try {
    derivatives = find_sensitivities(solved.problem(), solved.quantities(), parameters,
                                     solved.controls().steady.attempt);
  } catch (const NotConverged& failure) {
    return {
        {"unresolved",
         fmt::format("There are no sensitivities, because {}. The solution may lie at a turning "
                     "point; compare runs at two values of a parameter.",
                     failure.what())}};
  }
  const std::vector<Quantities::Number> numbers = solved.quantities().numbers();
  std::vector<Warning> warnings;
  for (int number = 0; number < std::ssize(numbers); ++number) {
    if (std::ranges::max(solved.quantities().gradient(solved.snapshot(), number).jump_errors) > 0) {
      warnings.push_back(
          {"unresolved",
           fmt::format("The sensitivities of {} leave out how the place moves at which its formula "
                       "jumps. Replace the comparison by a smooth step, such as tanh.",
                       numbers[number].name)});
    }
    Named<double>& row = accuracy.sensitivities.emplace_back(numbers[number].name, 0).second;
    for (std::size_t i = 0; i < parameters.size(); ++i) {
      row.emplace_back(plan.parameters[i].text, derivatives[number][i]);
    }
  }
  return warnings;
}

} // namespace

void solve_and_assess(std::unique_ptr<MeshedCase>& current, const AccuracyPlan& plan,
                      Accuracy& accuracy) {
  const auto warn = [&](const std::vector<Warning>& warnings) {
    for (const Warning& warning : warnings) {
      current->monitor().warn(warning.text, warning);
    }
  };
  std::vector<Warning> warnings;
  if (plan.tolerance) {
    warnings = solve_to_tolerance(current, plan, accuracy);
  } else {
    current->find_steady_state();
    if (plan.estimate) {
      warnings = estimate_as_it_is(*current, accuracy);
    }
  }
  current->report();
  warn(warnings);
  if (!plan.parameters.empty()) {
    warn(add_sensitivities(*current, plan, accuracy));
  }
}

} // namespace thermovem
