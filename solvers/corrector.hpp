// Solves the linearised equations of some physics for a correction of the state.
//
// The residual is always evaluated in the original degrees of freedom, and the Jacobian is applied
// without a matrix. An earlier factorisation preconditions GMRES until a new one would be cheaper.
// A two-level cycle takes the place of the factors, so there is no inner iteration.
#pragma once

#include "solvers/factor_choice.hpp"
#include "solvers/linear_problem.hpp"
#include "solvers/round_off_watch.hpp"

namespace thermovem {

class Corrector {
public:
  /// Steps are measured by `fields`. For `parts`, see FactorChoice.
  Corrector(Equations& equations, FieldNorms& norms, const std::vector<int>& physics,
            std::vector<int> fields, bool saddle_point, std::vector<Preconditioner*> parts);
  Corrector(const Corrector&) = delete;
  Corrector& operator=(const Corrector&) = delete;

  [[nodiscard]] Preconditioner& preconditioner() { return factors_.own(); }
  [[nodiscard]] FactorChoice& factors() { return factors_; }

  /// Forgets the last solve, but for the factors.
  void start();
  /// The equations have changed, so what a line search found no longer holds.
  void invalidate();
  void correct(bool through_inputs, std::span<double> step);
  /// See CoupledSystem::contraction.
  double contraction();

private:
  /// Of a linear solve. A noisy one seemed to converge, but its true residual is too large.
  enum class Outcome { solved, stalled, noisy };

  [[nodiscard]] Trial trial() { return factors_.own().trial(through_inputs_); }
  [[nodiscard]] double norm(std::span<const double> step) const;
  /// Solves the last problem, with new factors if the old ones fail.
  void solve(bool has_guess, std::span<double> step);
  /// Whether the guess in `step` is only the round-off of a steady state of rest, which it removes.
  [[nodiscard]] bool stays_at_rest(std::span<double> step);
  /// Improves the guess in `step` by GMRES.
  Outcome iterate(bool fresh, std::span<double> step);
  /// The error that a step of this size may have.
  [[nodiscard]] double allowed_error(bool fresh, double size) const;

  Equations& equations_;
  FieldNorms& norms_;
  std::vector<int> fields_;
  bool has_feedback_; ///< Whether the inputs depend on the fields.
  Lineariser lineariser_;
  FactorChoice factors_;
  RoundOffWatch round_off_;

  LinearProblem last_; ///< Of the last correction, like the next three.
  bool through_inputs_ = true, was_fresh_ = false;
  double last_size_ = 1;
  std::vector<double> fresh_step_; ///< That correction, if it took a fresh cycle many iterations.

  LinearProblem probe_; ///< At the state that a line search tried last.
  bool probe_is_current_ = false;
};

} // namespace thermovem
