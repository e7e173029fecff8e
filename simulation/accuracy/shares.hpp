// Shares the difference between a quantity's values at two orders among the cells.
#pragma once

#include "simulation/accuracy/next_step.hpp"
#include "simulation/measures/snapshot.hpp"
#include "solvers/adjoint/adjoint.hpp"

namespace thermovem {

/// A state of one order as a state of another, on the same mesh. The whole team calls it.
std::vector<double> at_other_order(const Discretisation& from, std::span<const double> values,
                                   const Discretisation& to);

/// With e the difference of the two solutions, and z* the part of the adjoint that only the higher
/// order can hold, the quantity differs by about z* . J e. Each term of that belongs to a place.
class ErrorShares {
public:
  /// `lower` is the lower order's solution as a state of `fine`, which must be solved.
  ErrorShares(const Discretisation& coarse, Problem& fine, std::span<const double> lower);

  /// The gradients are the quantity's at the two solutions, as states of the higher order. The
  /// shares add up to at least the size of `difference`.
  [[nodiscard]] std::vector<CellError> of_quantity(const Gradient& gradient,
                                                   const Gradient& at_lower, const Adjoint& adjoint,
                                                   double difference) const;

private:
  /// The size of the sum of one field's terms in each cell. Cells share a node's term equally.
  [[nodiscard]] std::vector<double> by_cell(int field, std::span<const double> a,
                                            std::span<const double> b) const;
  /// By cell: the size of the field's gradient in its highest degree, over that in the one before.
  [[nodiscard]] std::vector<double> decays(int field, std::span<const double> values) const;
  [[nodiscard]] std::vector<double> surplus(std::span<const double> values) const;

  const Discretisation &coarse_, &fine_;
  std::vector<int> fields_;
  std::vector<double> error_, residual_;      ///< e and J e.
  std::vector<double> sharers_;               ///< The number of cells that have each entry.
  std::map<int, std::vector<double>> decays_; ///< Of the solution, by field.
};

} // namespace thermovem
