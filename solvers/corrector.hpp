// Solves the linearised equations of some physics for a correction of the state.
//
// The residual is always evaluated in the original degrees of freedom, and the Jacobian is applied
// without a matrix. An earlier factorisation preconditions GMRES until a new one would be cheaper.
#pragma once

#include "solvers/field_norms.hpp"
#include "solvers/preconditioner.hpp"

namespace thermovem {

class Corrector {
public:
  /// `parts`, if any, are correctors of the single physics. Their factors are tried first, as the
  /// blocks of the diagonal. Steps are measured by `fields`.
  Corrector(Equations& equations, FieldNorms& norms, std::vector<int> physics,
            std::vector<int> fields, bool saddle_point, std::vector<Corrector*> parts);

  /// Forgets the last solve, but for the factors.
  void start();
  /// The equations have changed, so what a line search found no longer holds.
  void invalidate() { trial_is_current_ = false; }
  void correct(bool through_inputs, std::span<double> step);
  /// See CoupledSystem::contraction.
  double contraction();

private:
  /// The linear problem at one state.
  struct Problem {
    std::vector<double> values;   ///< That state.
    std::vector<double> lift;     ///< What meets the boundary conditions.
    std::vector<double> residual; ///< After the lift.
    std::vector<double> guess;    ///< The lift, and what the factors make of the residual.
  };

  void pose(Problem& problem);
  void guess(Problem& problem);
  void precondition(std::span<const double> residual, std::span<double> step);
  [[nodiscard]] double unbalanced(int field, std::span<const double> residual);
  void factorise();
  [[nodiscard]] bool borrows() const;
  /// Improves the guess by GMRES, and returns whether that succeeded.
  bool iterate(const Problem& problem, bool fresh, std::span<double> step);
  void watch_for_round_off(const Problem& problem);
  Problem round_off_of(const Problem& problem);
  double noise_force_without(int field, const Problem& problem);

  Equations& equations_;
  FieldNorms& norms_;
  std::vector<int> physics_, fields_;
  std::vector<Corrector*> parts_;
  Preconditioner own_;
  bool through_inputs_ = true, has_factorised_ = false, was_fresh_ = false;
  int borrowed_iterations_ = 0;
  double last_size_ = 1;

  Problem last_, trial_;
  bool trial_is_current_ = false;

  struct Watch {
    double last_change = 0, round_off = 0;
    int trusted_for = 0; ///< Corrections.
  };
  std::vector<Watch> watches_; ///< For each of the fields.
};

} // namespace thermovem
