// Chooses the factors that precondition a linear problem, and tells when new ones would pay.
//
// Several physics first borrow the factors of each alone, as the blocks of the diagonal. Once that
// has cost too many iterations, they factorise their whole Jacobian, and keep to that.
#pragma once

#include "solvers/linear_problem.hpp"
#include "solvers/preconditioner.hpp"

namespace thermovem {

class FactorChoice {
public:
  /// `parts`, if any, are the preconditioners of the single physics.
  FactorChoice(Equations& equations, std::vector<int> physics, bool saddle_point,
               std::vector<Preconditioner*> parts);

  /// The factors of the whole Jacobian, whether they are in use yet or not.
  [[nodiscard]] Preconditioner& own() { return own_; }
  [[nodiscard]] bool has_factorised() const { return has_factorised_; }

  /// Whether the factors in use are worth keeping at this state.
  [[nodiscard]] bool serves(const State& state) const;
  /// Factorises the whole Jacobian, and frees the parts' factors.
  void renew(bool through_inputs, const State& state, Use use = Use::corrections);
  /// Whether the factors in use solve their own matrices; see Preconditioner::is_exact.
  [[nodiscard]] bool is_exact() const;
  /// The iterations after which GMRES should give up on old factors, if it is to gain these digits.
  [[nodiscard]] int most_iterations(double digits) const;
  /// Counts the iterations of one linear solve, which gained these digits, against the factors in
  /// use.
  void charge(int iterations, double digits);
  /// Makes sure that the factors in use serve no more.
  void retire();

  /// Sets the step to -M^-1 residual, where M is the matrix that the factors stand for.
  void solve(std::span<const double> residual, std::span<double> step);
  /// Sets the problem's guess.
  void guess(LinearProblem& problem);
  /// See CondensedSystem::unbalanced.
  [[nodiscard]] double unbalanced(int field, std::span<const double> residual);

private:
  [[nodiscard]] bool borrows() const { return !has_factorised_ && !parts_.empty(); }
  /// About what the whole Jacobian's factors cost, in iterations with those in use.
  [[nodiscard]] int cost() const;
  /// The iterations that gaining these digits would take with fresh cycles. Zero for exact factors.
  [[nodiscard]] int usual_iterations(double digits) const;

  Preconditioner own_;
  std::vector<Preconditioner*> parts_;
  bool has_factorised_ = false;
  int borrowed_iterations_ = 0;
};

} // namespace thermovem
