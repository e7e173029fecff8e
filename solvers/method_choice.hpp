// Chooses between the direct solver and the two-level method for one system, each time that its
// matrix is renewed: the cheaper by estimate, and something stronger when the iteration stalls.
#pragma once

#include "solvers/linear/costs.hpp"

#include <optional>

namespace thermovem {

/// What the case asks for.
enum class LinearMethod { automatic, direct, two_level, multigrid };

/// What the factors will be used for.
enum class Use {
  corrections, ///< A few rough solves.
  exact_solves ///< Hundreds of them, as in the search for an eigenvalue.
};

class MethodChoice {
public:
  enum class Kind { cycle, cautious_cycle, direct };

  /// The whole team makes every call, with the same costs.
  MethodChoice(const Team& team, LinearMethod method, Costs direct, Costs cycle)
      : team_(team), method_(method), direct_(direct), cycle_(cycle) {}

  /// For the next factorisation.
  [[nodiscard]] Kind next(Use use);
  /// Whether the next cycle's coarse level may take multigrid.
  [[nodiscard]] bool allows_multigrid() const { return allows_multigrid_; }
  /// Whether it should, from the costs of a cycle with factors there and with multigrid.
  [[nodiscard]] bool wants_multigrid(Use use, Costs factorised, Costs multigrid,
                                     bool has_jumps) const;
  /// The cycle has taken multigrid, where factors would have needed so much more memory.
  void record_multigrid(std::optional<double> saved_bytes) { saved_by_multigrid_ = saved_bytes; }
  /// The last cycle has stalled. Returns false if nothing stronger fits into memory.
  [[nodiscard]] bool escalate();
  /// What the direct solver's factors cost, in iterations with a cycle.
  [[nodiscard]] double direct_iterations() const { return direct_.setup / cycle_.iteration; }

private:
  [[nodiscard]] bool direct_fits() const;

  const Team& team_;
  LinearMethod method_;
  Costs direct_, cycle_;
  Kind last_ = Kind::cycle;
  bool is_cautious_ = false;
  int direct_turns_left_ = 0; ///< Before the cycle gets another chance.
  int direct_turns_ = 1;      ///< After the last stall.
  bool allows_multigrid_ = false;
  std::optional<double> saved_by_multigrid_;
  int factorised_turns_left_ = 0, factorised_turns_ = 1; ///< The same for the coarse level.
};

} // namespace thermovem
