#include "solvers/factor_choice.hpp"

#include "solvers/linear/vectors.hpp"

#include <algorithm>
#include <cmath>

namespace thermovem {
namespace {

/// Borrowed factors may cost the iterations of this many factorisations. It is more than one, since
/// the whole Jacobian has more unknowns at each node, and takes far more memory.
constexpr int borrowing_budget = 2;
/// An old cycle may be this many times slower than it was. Its speed varies much from one solve to
/// the next, and the iterations of a solve that is given up are lost.
constexpr int stale_cycle_ratio = 2;

} // namespace

FactorChoice::FactorChoice(Equations& equations, std::vector<int> physics, bool saddle_point,
                           std::vector<Preconditioner*> parts)
    : own_(equations, std::move(physics), saddle_point), parts_(std::move(parts)) {}

bool FactorChoice::serves(const State& state) const {
  if (!borrows()) {
    return own_.serves(state);
  }
  return borrowed_iterations_ <= borrowing_budget * cost() &&
         std::ranges::all_of(parts_,
                             [&](const Preconditioner* part) { return part->serves(state); });
}

void FactorChoice::renew(bool through_inputs, const State& state, Use use) {
  std::ranges::for_each(parts_, &Preconditioner::release);
  has_factorised_ = true;
  own_.factorise(through_inputs, state, use);
}

bool FactorChoice::is_exact() const {
  return borrows() ? std::ranges::all_of(parts_, &Preconditioner::is_exact) : own_.is_exact();
}

int FactorChoice::cost() const {
  int cost = own_.cost();
  for (const Preconditioner* part : parts_) {
    cost = borrows() && part->is_solid() ? std::max(cost, part->cost()) : cost;
  }
  return cost;
}

int FactorChoice::usual_iterations(double digits) const {
  double pace = borrows() ? 0 : own_.pace;
  for (const Preconditioner* part : parts_) {
    pace = borrows() ? std::max(pace, part->pace) : pace;
  }
  return static_cast<int>(std::ceil(pace * digits));
}

int FactorChoice::most_iterations(double digits) const {
  return cost() + stale_cycle_ratio * usual_iterations(digits);
}

void FactorChoice::charge(int iterations, double digits) {
  if (!borrows() && !own_.is_exact() && own_.pace == 0) {
    own_.pace = iterations / digits;
  }
  const int wasted = std::max(0, iterations - usual_iterations(digits));
  own_.charge(std::max(0, wasted - 1)); // Fresh factors take one iteration too.
  borrowed_iterations_ += wasted;
}

void FactorChoice::retire() {
  own_.charge(own_.cost());
  borrowed_iterations_ += (borrowing_budget + 1) * cost();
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
