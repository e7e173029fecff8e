// A linear solver's factors, with answers that can be relied on.
//
// The nonlinear iteration ends when a correction is small, which proves nothing if the solver's
// answer was too small. A case may choose any solver, so each answer x to A x = b is checked. For
// random weights v, the row v^T A is stored, and then v^T (b - A x) gives the size of the residual
// at the cost of two inner products, without the matrix.
//
// If the first answer is exact, the matrix's values are freed. If not, they are kept, and the
// solver serves as the preconditioner of an iteration that makes each answer exact.
#pragma once

#include "framework/kernel/dofs/halo.hpp"

namespace thermovem {

class CheckedFactors {
public:
  /// The halo and the matrix must outlive the factors. The matrix's values may be freed by any
  /// solve.
  CheckedFactors(const LinearSolver& solver, const Halo& halo, SparseMatrix& matrix);

  /// See TunableFactorisation. A solver that is none goes on giving exact answers.
  void tune(double allowed_error, int threads);
  /// Whether the next factors will take only half the memory.
  [[nodiscard]] bool starts_in_single() const;

  /// Factorises the matrix's present values. Returns false if it is singular.
  [[nodiscard]] bool factorise();
  /// Replaces the right-hand side by the solution. Returns false if none was found; new factors may
  /// then do better. What is not finite is passed on.
  [[nodiscard]] bool solve(std::span<double> vector);

private:
  void prepare_check();
  /// The residual that counts as none, for a right-hand side of this norm.
  [[nodiscard]] double allowed_residual(double right_norm, std::span<const double> answer) const;
  /// The inner product of two residuals.
  [[nodiscard]] double dot(std::span<const double> a, std::span<const double> b) const;
  [[nodiscard]] std::vector<double> times_matrix(std::span<const double> vector) const;
  [[nodiscard]] bool refine(std::span<const double> right, std::span<double> answer);
  void reduce_residual(std::span<double> residual, double right_norm, std::span<double> answer);

  const Halo& halo_;
  SparseMatrix& matrix_;
  std::unique_ptr<Factorisation> factors_;
  bool is_rough_ = false;   ///< Whether they have an allowed error, and so are not checked.
  bool is_inexact_ = false; ///< Whether an answer has ever failed the check.
  bool has_values_ = false; ///< Whether the matrix still has them.

  std::vector<double> row_scales_;     ///< They make residuals in different units comparable.
  std::vector<double> column_squares_; ///< The squared length of each column, of the scaled rows.
  std::vector<double> weights_, weighted_rows_; ///< v and v^T A.
};

} // namespace thermovem
