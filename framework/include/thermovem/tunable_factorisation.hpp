// An optional extension of a linear solver's Factorisation, for one that can trade accuracy for
// speed or use threads.
#pragma once

#include <thermovem/linear_solver.hpp>

namespace thermovem {

class THERMOVEM_API TunableFactorisation : public Factorisation {
public:
  /// Holds for the factorisations that follow. If `allowed_error` is above zero, the factors only
  /// precondition an iteration, and an answer may be wrong by about that share of itself. Answers
  /// must still depend linearly on the right-hand side.
  virtual void tune(double allowed_error, int threads) = 0;
  /// Whether the present factors make use of that freedom. If not, their answers are checked.
  [[nodiscard]] virtual bool is_rough() const = 0;
};

} // namespace thermovem
