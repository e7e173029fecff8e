// Finds what an answer of a team's coarse solve misses of the constraint.
//
// A team has no ConstraintTree, since its coarse solves are exact to round-off. But where the force
// is a gradient, as in a fluid at rest, the velocity is nothing but round-off, and is then far from
// free of divergence. GMRES cannot converge on such a vector, so one more solve must mend it.
#pragma once

#include "solvers/two_level/level.hpp"

#include <thermovem/linear_solver.hpp>

namespace thermovem {

class LeakCheck {
public:
  LeakCheck() = default;
  LeakCheck(std::span<const FluxLink> links, const SparseMatrix& matrix);

  /// Turns the right-hand side into the constraint's residual, with zeros in all other rows.
  /// Returns whether that is large enough to need mending. The whole team makes the call.
  [[nodiscard]] bool finds_leaks(const Team& team, std::span<const double> answer,
                                 std::vector<double>& right) const;

private:
  std::vector<int> multipliers_;
  Transfer rows_; ///< Those of the multipliers in the matrix.
};

} // namespace thermovem
