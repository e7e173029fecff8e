// GMRES for an operator that is already preconditioned, and so is close to the identity.
#pragma once

#include <functional>
#include <span>

namespace thermovem {

struct Gmres {
  std::function<void(std::span<const double>, std::span<double>)> apply;
  std::function<double(std::span<const double>, std::span<const double>)> dot;
  double target = 0; ///< For the residual's norm.
  int limit = 0;     ///< It gives up as soon as its rate shows that it would need more iterations.
  int patience = 3;  ///< The iterations before it trusts that rate.
  /// Not zero for a preconditioner that may be far from exact. The target then shrinks if the
  /// solution turns out smaller than the right-hand side. And a solution below this norm is
  /// doubted: its residual counts as larger by as much as the operator has been seen to shrink any
  /// vector.
  double doubted_norm = 0;

  struct Result {
    int iterations = 0;
    bool converged = false;
    double residual = 0;
  };

  /// Replaces the right-hand side by the solution.
  [[nodiscard]] Result solve(std::span<double> vector) const;
};

} // namespace thermovem
