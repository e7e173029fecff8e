// When a field's corrections stop shrinking, measures whether they are round-off. If they are, the
// norms are told, and corrections of that size then count as converged.
//
// The round-off is the change in the correction when the state changes in its last digits.
#pragma once

#include "solvers/factor_choice.hpp"

namespace thermovem {

class RoundOffWatch {
public:
  RoundOffWatch(Equations& equations, FieldNorms& norms, const Lineariser& lineariser,
                FactorChoice& factors, const std::vector<int>& fields);

  /// Forgets the last solve.
  void start();
  /// Looks at the guess of a problem that is posed at the present state.
  void inspect(const Trial& trial, const LinearProblem& problem);
  /// Notes the guess of a correction that was made, to compare the next with.
  void record(const LinearProblem& problem);
  /// Whether its multiplier alone balances the loads on a field, so that the field's part of the
  /// problem's guess is only round-off. The equations must be at the problem's state.
  [[nodiscard]] bool is_balanced(int field, const Trial& trial, const LinearProblem& problem);

private:
  struct History {
    int field = 0;
    double last_change = 0, round_off = 0;
    int trusted_for = 0; ///< The corrections for which that round-off still holds.
  };

  [[nodiscard]] bool is_suspect(const History& history, const LinearProblem& problem) const;
  [[nodiscard]] LinearProblem noise_of(const Trial& trial, const LinearProblem& problem);
  [[nodiscard]] double noise_force_without(int field, const Trial& trial,
                                           const LinearProblem& problem);

  Equations& equations_;
  FieldNorms& norms_;
  const Lineariser& lineariser_;
  FactorChoice& factors_;
  std::vector<History> histories_;
};

} // namespace thermovem
