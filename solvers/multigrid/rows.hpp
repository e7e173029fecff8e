// Sparse matrices by rows, and their products with vectors on threads.
#pragma once

#include "solvers/multigrid/eigen.hpp"

#include <thermovem/linear_solver.hpp>

#include <span>
#include <vector>

namespace thermovem::multigrid {

using Rows = Eigen::SparseMatrix<double, Eigen::RowMajor>;
using Vector = Eigen::VectorXd;
using Indices = std::vector<int>;

/// The product of one row with x.
inline double row_times(const Rows& matrix, int row, const double* x) {
  const int* columns = matrix.innerIndexPtr();
  const double* values = matrix.valuePtr();
  int i = matrix.outerIndexPtr()[row];
  const int end = matrix.outerIndexPtr()[row + 1];
  double even = 0; // Two sums, so that an addition need not wait for the one before.
  double odd = 0;
  for (; i + 1 < end; i += 2) {
    even += values[i] * x[columns[i]];
    odd += values[i + 1] * x[columns[i + 1]];
  }
  return even + odd + (i < end ? values[i] * x[columns[i]] : 0);
}

/// The threads that are worth waking for a pass over the matrix.
int threads_for(const Rows& matrix, int threads);
/// y += factor matrix x
void add_product(double factor, const Rows& matrix, const Vector& x, Vector& y, int threads);
Vector times(const Rows& matrix, const Vector& x, int threads);

/// The entries that are not zero in these rows and columns. Both lists are sorted.
Rows part_of(const SparseMatrix& matrix, const Indices& rows, const Indices& columns);

} // namespace thermovem::multigrid
