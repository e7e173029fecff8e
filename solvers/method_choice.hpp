// Chooses between the direct solver and the two-level method for one system, each time that its
// matrix is renewed: the cheaper by estimate, and something stronger when the iteration stalls.
#pragma once

#include "solvers/linear/costs.hpp"

namespace thermovem {

/// What the case asks for.
enum class LinearMethod { automatic, direct, two_level };

/// What the factors will be used for.
enum class Use {
  corrections, ///< A few rough solves.
  exact_solves ///< Hundreds of them, as in the search for an eigenvalue.
};

class MethodChoice {
public:
  enum class Kind { cycle, cautious_cycle, direct };

  MethodChoice(LinearMethod method, Costs direct, Costs cycle)
      : method_(method), direct_(direct), cycle_(cycle) {}

  /// For the next factorisation.
  [[nodiscard]] Kind next(Use use);
  /// The last cycle has stalled. Returns false if nothing stronger fits into memory.
  [[nodiscard]] bool escalate();
  /// What the direct solver's factors cost, in iterations with a cycle.
  [[nodiscard]] double direct_iterations() const { return direct_.setup / cycle_.iteration; }

private:
  [[nodiscard]] bool direct_fits() const;

  LinearMethod method_;
  Costs direct_, cycle_;
  Kind last_ = Kind::cycle;
  bool is_cautious_ = false;
  int direct_turns_left_ = 0; ///< Before the cycle gets another chance.
  int direct_turns_ = 1;      ///< After the last stall.
};

} // namespace thermovem
