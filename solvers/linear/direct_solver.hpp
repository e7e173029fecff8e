// Assembles a sparse matrix, and has the case's linear solver factorise it.
#pragma once

#include "framework/assembly/discretisation.hpp"
#include "solvers/linear/cell_tree.hpp"
#include "solvers/linear/checked_factors.hpp"
#include "solvers/linear/matrix_assembly.hpp"
#include "solvers/linear/system_solver.hpp"

namespace thermovem {

/// What is known of a system before it is assembled.
struct SystemShape {
  const Halo& halo; ///< It must outlive the solver.
  CellLists unknowns;
  CellTree::Fill fill;
  bool saddle_point = false; ///< See SparseMatrix, like the next.
  std::array<std::int64_t, 2> half_ends{};
};

class DirectSolver final : public SystemSolver {
public:
  /// For `allowed_error`, see TunableFactorisation. With zero, the answers are exact.
  DirectSolver(const Discretisation& discretisation, const SystemShape& shape,
               const LinearSolver& solver, double allowed_error);

  void start() override { assembly_.start(); }
  void add(int cell, View matrix, int thread) override { assembly_.add(cell, matrix, thread); }
  [[nodiscard]] bool factorise(bool symmetric) override;
  [[nodiscard]] bool solve(std::span<double> vector) override { return factors_.solve(vector); }

  /// It has its values from a factorisation until the next solve.
  [[nodiscard]] const SparseMatrix& matrix() { return assembly_.matrix(); }

private:
  const Halo& halo_;
  CellTree::Fill fill_;
  MatrixAssembly assembly_;
  CheckedFactors factors_;
  double factor_bytes_ = 0; ///< Of the last factors, which the next replace.
};

} // namespace thermovem
