// Poses the equations of some physics, linearised at the present state.
#pragma once

#include "solvers/equations.hpp"
#include "solvers/field_norms.hpp"

namespace thermovem {

/// The linear problem at one state. Its solution is the step `lift - J^-1 residual`.
struct LinearProblem {
  std::vector<double> values;   ///< That state.
  std::vector<double> lift;     ///< The change that meets the boundary conditions.
  std::vector<double> residual; ///< After the lift.
  std::vector<double> guess;    ///< The step, as far as the factors at hand give it.
};

class Lineariser {
public:
  Lineariser(Equations& equations, const FieldNorms& norms, std::vector<int> physics);

  /// Sets all but the guess. Throws OutOfRange if the state is not valid.
  void pose(const Trial& trial, LinearProblem& problem) const;
  /// The Jacobian at the state, times a direction.
  void apply(const Trial& trial, const State& state, std::span<const double> direction,
             std::span<double> product) const;

private:
  Equations& equations_;
  const FieldNorms& norms_;
  std::vector<int> physics_;
};

} // namespace thermovem
