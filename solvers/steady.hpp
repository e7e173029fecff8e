// The way to a steady solution: from a guess, from a lower order, or by continuation.
#pragma once

#include "solvers/problem.hpp"

namespace thermovem {

/// For a solution that only serves as the start of another.
inline constexpr double rough_tolerance = 0.05;

struct Continuation {
  std::string name;
  int parameter = 0;
  double from = 0, to = 0;
};

/// Solves at `from`, then steps to `to`, adapting the step. Returns the last step's iterations.
/// After a failure the parameter and the state are those of the last step that converged.
int solve_by_continuation(Problem& problem, const Continuation& path, const Attempt& attempt);

struct SteadyPlan {
  Attempt attempt;
  std::optional<Continuation> continuation;
  bool coarse_start = true;
  std::function<void(Problem&)> set_first_guess;
};

/// What the state holds.
enum class Start { first_guess, coarser_mesh, earlier_solution };

/// Returns the iterations at the final order and parameters.
int solve_steady(Problem& problem, const SteadyPlan& plan, Start start);

} // namespace thermovem
