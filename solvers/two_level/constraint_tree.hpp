// Makes a rough solver of a saddle-point system exact in the two things that must be: a force that
// is a gradient moves nothing, and every answer meets the constraint.
//
// Both are done along a tree of fluxes that reaches every cell. Before the solve, the multipliers
// take up the force on the tree's fluxes, which leaves nothing of a gradient. After it, each cell
// passes what it has too much of on to its parent.
#pragma once

#include "solvers/two_level/level.hpp"

#include <thermovem/linear_solver.hpp>

namespace thermovem {

class ConstraintTree {
public:
  ConstraintTree() = default;
  ConstraintTree(std::span<const FluxLink> links, const SparseMatrix& matrix);

  /// Takes a gradient out of the right-hand side, and returns what complete() needs.
  [[nodiscard]] std::vector<double> prepare(std::span<double> right) const;
  /// Turns the answer to the prepared right-hand side into that to the original one.
  void complete(std::span<const double> prepared, std::span<double> answer) const;

private:
  /// A cell, and the flux to its parent.
  struct Branch {
    int multiplier, flux;
    double force, outflow; ///< The matrix's entries between the two.
  };

  std::vector<Branch> branches_; ///< Parents come first.
  Transfer rows_, columns_;      ///< Those of each branch's multiplier in the matrix.
};

} // namespace thermovem
