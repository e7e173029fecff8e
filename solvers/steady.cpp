#include "solvers/steady.hpp"

#include "framework/assembly/sampler.hpp"

namespace thermovem {
namespace {

/// Order 1 misses boundary layers altogether, and is hardly cheaper.
constexpr int coarsest_order = 2;
/// A larger first correction shows that the coarser mesh has missed something, and its solution may
/// then lie on another branch.
constexpr double reach_of_a_coarser_mesh = 0.2;

/// Between two orders on the same mesh.
void transfer(Problem& from, Problem& to) {
  const Monitor::Timer timer(to.setup().monitor, "transfer");
  Model& model = to.setup().model;
  for (const int field : fields_of(model, to.setup().sweep_order)) {
    const Sampler sampler(from.discretisation(), components_of(model, field));
    to.discretisation().space(field).interpolate(
        [&](std::span<const Location> points) {
          return sampler.at({from.values, {}, 0}, points);
        },
        to.values);
  }
}

/// Returns nothing if the state was not close enough; it is then as it was.
std::optional<int> try_from_close(Problem& problem, Attempt attempt) {
  const std::vector<double> guess = problem.values;
  attempt.starts_close = true;
  try {
    return problem.solve(attempt);
  } catch (const OutOfIterations&) {
    throw;
  } catch (const NotConverged&) {
    problem.values = guess;
    return std::nullopt;
  }
}

int solve_afresh(Problem& problem, const SteadyPlan& plan);

/// Leaves a lower order's solution in the state, if it finds one.
bool guess_from_lower_order(Problem& problem, SteadyPlan plan) {
  const int order = std::max(coarsest_order, problem.discretisation().order() / 2);
  plan.attempt.tolerance = std::max(plan.attempt.tolerance, rough_tolerance);
  plan.attempt.stage +=
      (plan.attempt.stage.empty() ? "order " : ", order ") + std::to_string(order);
  std::optional<Problem> coarse;
  {
    const Monitor::Timer timer(problem.setup().monitor, "spaces");
    coarse.emplace(problem.setup(), order);
  }
  try {
    plan.set_first_guess(*coarse);
    solve_afresh(*coarse, plan);
  } catch (const Interrupted&) {
    transfer(*coarse, problem);
    throw;
  } catch (const NotConverged&) {
    return false;
  } catch (const OutOfRange&) {
    return false;
  }
  transfer(*coarse, problem);
  return true;
}

int solve_afresh(Problem& problem, const SteadyPlan& plan) {
  if (plan.coarse_start && problem.discretisation().order() > coarsest_order &&
      problem.has_feedback()) {
    if (guess_from_lower_order(problem, plan)) {
      if (const std::optional<int> iterations = try_from_close(problem, plan.attempt)) {
        return *iterations;
      }
    }
    problem.setup().monitor.observer().notice(
        "the lower order gave no start that is close enough; going on at order " +
        std::to_string(problem.discretisation().order()));
    if (plan.continuation) {
      plan.set_first_guess(problem);
    }
  }
  return plan.continuation ? solve_by_continuation(problem, *plan.continuation, plan.attempt)
                           : problem.solve(plan.attempt);
}

} // namespace

int solve_steady(Problem& problem, const SteadyPlan& plan, Start start) {
  if (start == Start::coarser_mesh) {
    Attempt attempt = plan.attempt;
    attempt.reach = reach_of_a_coarser_mesh;
    if (const std::optional<int> iterations = try_from_close(problem, attempt)) {
      return *iterations;
    }
    problem.setup().monitor.observer().notice(
        "the coarser mesh gave no start that is close enough; starting afresh");
    plan.set_first_guess(problem);
  }
  if (start == Start::earlier_solution) {
    // From further away, Newton's method may land on an unstable branch. A case with a
    // continuation takes such steps anyway.
    Attempt attempt = plan.attempt;
    attempt.reach = plan.continuation ? attempt.reach : 0.1;
    if (const std::optional<int> iterations = try_from_close(problem, attempt)) {
      return *iterations;
    }
    if (!plan.continuation) {
      return problem.solve(plan.attempt);
    }
    problem.setup().monitor.observer().notice(
        "the earlier solution is too far away; starting afresh");
    plan.set_first_guess(problem);
  }
  return solve_afresh(problem, plan);
}

} // namespace thermovem
