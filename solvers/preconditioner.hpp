// The factorised Jacobian of some physics, which is kept for as long as it serves.
#pragma once

#include "solvers/equations.hpp"
#include "solvers/linear/condensed_system.hpp"

namespace thermovem {

struct SingularJacobian : NotConverged {
  using NotConverged::NotConverged;
};
struct InexactSolver : NotConverged {
  using NotConverged::NotConverged;
};

class Preconditioner {
public:
  Preconditioner(Equations& equations, std::vector<int> physics, bool saddle_point);

  [[nodiscard]] bool is_saddle_point() const { return saddle_point_; }
  /// The fields that a step changes: with the multipliers, in the saddle-point system.
  [[nodiscard]] Trial trial(bool through_inputs) const;

  /// Throws SingularJacobian.
  void factorise(bool through_inputs, const State& state);
  /// Turns to the saddle-point system; false if there is none, or it is in use already.
  bool fall_back(const std::string& reason);
  void release() { system_.reset(); }

  /// Whether the factors are there, and the iterations that they have cost so far are still
  /// cheaper than new ones.
  [[nodiscard]] bool serves(const State& state) const;
  /// Iterations that fresh factors would have saved.
  void charge(int iterations) { wasted_ += iterations; }
  /// About what a factorisation costs, in GMRES iterations.
  [[nodiscard]] int cost() const;

  /// Sets its fields' entries of the step to -J^-1 residual. Throws InexactSolver if the linear
  /// solver is too inexact for that.
  void solve(std::span<const double> residual, std::span<double> step);

  /// See CondensedSystem::unbalanced.
  [[nodiscard]] double unbalanced(int field, std::span<const double> residual) {
    return system_->unbalanced(field, residual);
  }

private:
  [[nodiscard]] std::vector<Subspace> subspaces();

  Equations& equations_;
  std::vector<int> physics_;
  bool saddle_point_;
  std::unique_ptr<CondensedSystem> system_;
  bool factorised_ = false;
  double rate_factor_ = 0, state_size_ = 0; ///< When they were made.
  int wasted_ = 0;
};

} // namespace thermovem
