// The factorised Jacobian of some physics, which is kept for as long as it serves. For a large
// system in three dimensions, the factors are those of a two-level cycle, which only approximates
// it.
#pragma once

#include "solvers/equations.hpp"
#include "solvers/linear/condensed_system.hpp"

#include <optional>

namespace thermovem {

struct SingularJacobian : NotConverged {
  using NotConverged::NotConverged;
};
struct InexactSolver : NotConverged {
  using NotConverged::NotConverged;
};

class Preconditioner {
public:
  /// If `transposed`, it stands for the transpose of the Jacobian.
  Preconditioner(Equations& equations, std::vector<int> physics, bool saddle_point,
                 bool transposed = false);

  [[nodiscard]] bool is_saddle_point() const { return saddle_point_; }
  [[nodiscard]] bool is_solid() const {
    return equations_.discretisation().mesh().dimension() == 3;
  }
  /// The fields that a step changes: with the multipliers, in the saddle-point system.
  [[nodiscard]] Trial trial(bool through_inputs) const;

  /// Throws SingularJacobian.
  void factorise(bool through_inputs, const State& state, Use use = Use::corrections);
  /// Whether the factors are those of the whole matrix. They have several digits, and all of them
  /// for Use::exact_solves. False for a cycle, whose answers need GMRES.
  [[nodiscard]] bool is_exact() const { return kind_ == MethodChoice::Kind::direct; }
  /// GMRES has stalled on a fresh cycle, so the next factors are to be stronger. Returns false if
  /// there are none.
  [[nodiscard]] bool strengthen();
  /// The error to throw then.
  [[nodiscard]] InexactSolver stalled() const;
  /// The iterations after which GMRES has stalled on a fresh cycle.
  [[nodiscard]] int most_iterations() const;
  /// Turns to double precision, or else to the saddle-point system. False if neither is left.
  bool fall_back(const std::string& reason);
  void release() { system_.reset(); }
  [[nodiscard]] bool has_factors() const { return system_ && factorised_; }

  /// Whether the factors are there, and the iterations that they have cost so far are still
  /// cheaper than new ones.
  [[nodiscard]] bool serves(const State& state) const;
  /// Iterations that fresh factors would have saved.
  void charge(int iterations) { wasted_ += iterations; }
  /// The iterations that a cycle took for each digit when it was fresh; 0 until that is known.
  double pace = 0;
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
  void make_system();
  void choose_solver(Use use);
  void make_cycle(Use use);
  /// Looks for jumps in the matrix that a cycle was given. Returns true if it must be made anew.
  [[nodiscard]] bool finds_jumps();
  void require_room() const;
  [[nodiscard]] std::string name() const;

  Equations& equations_;
  std::vector<int> physics_;
  bool saddle_point_, transposed_;
  bool may_round_;           ///< Whether whole factors may be in single precision.
  double allowed_error_ = 0; ///< Of the whole factors at hand.
  std::unique_ptr<CondensedSystem> system_;
  std::optional<MethodChoice> choice_; ///< It outlasts the system.
  MethodChoice::Kind kind_ = MethodChoice::Kind::direct;
  bool allows_multigrid_ = false, has_multigrid_ = false; ///< Of the cycle at hand.
  std::vector<int> jump_cells_;
  Costs costs_;
  bool factorised_ = false;
  double rate_factor_ = 0, state_size_ = 0; ///< When they were made.
  int wasted_ = 0;
};

} // namespace thermovem
