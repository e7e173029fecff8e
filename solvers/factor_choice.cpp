#include "solvers/factor_choice.hpp"

#include "solvers/linear/vectors.hpp"

#include <algorithm>

namespace thermovem {
namespace {

/// Borrowed factors may cost the iterations of this many factorisations. It is more than one, since
/// the whole Jacobian has more unknowns at each node, and takes far more memory.
constexpr int borrowing_budget = 2;

} // namespace

FactorChoice::FactorChoice(Equations& equations, std::vector<int> physics, bool saddle_point,
                           std::vector<Preconditioner*> parts)
    : own_(equations, std::move(physics), saddle_point), parts_(std::move(parts)) {}

bool FactorChoice::serves(const State& state) const {
  if (!borrows()) {
    return own_.serves(state);
  }
  return borrowed_iterations_ <= borrowing_budget * own_.cost() &&
         std::ranges::all_of(parts_,
                             [&](const Preconditioner* part) { return part->serves(state); });
}

void FactorChoice::renew(bool through_inputs, const State& state) {
  std::ranges::for_each(parts_, &Preconditioner::release);
  has_factorised_ = true;
  own_.factorise(through_inputs, state);
}

void FactorChoice::charge(int iterations) {
  own_.charge(std::max(0, iterations - 1)); // Fresh factors take one iteration too.
  borrowed_iterations_ += iterations;
}

void FactorChoice::retire() {
  own_.charge(own_.cost());
  borrowed_iterations_ += (borrowing_budget + 1) * own_.cost();
}

void FactorChoice::solve(std::span<const double> residual, std::span<double> step) {
  std::ranges::fill(step, 0);
  if (!borrows()) {
    own_.solve(residual, step);
    return;
  }
  for (Preconditioner* part : parts_) {
    part->solve(residual, step);
  }
}

void FactorChoice::guess(LinearProblem& problem) {
  problem.guess.resize(problem.values.size());
  solve(problem.residual, problem.guess);
  add(1, problem.lift, problem.guess);
}

double FactorChoice::unbalanced(int field, std::span<const double> residual) {
  if (!borrows()) {
    return own_.unbalanced(field, residual);
  }
  double size = 0;
  for (Preconditioner* part : parts_) {
    size += part->unbalanced(field, residual);
  }
  return size;
}

} // namespace thermovem
