// The factorisations of matrix.hpp and eigenpairs.hpp. This is the one file that compiles Eigen.
#include "framework/dense/eigenpairs.hpp"
#include "framework/dense/matrix.hpp"

#include <algorithm>

// The matrices are small and the callers are threaded.
#define EIGEN_DONT_PARALLELIZE
#if defined(__GNUC__) && !defined(__clang__)
// GCC 12 warns about its own AVX-512 headers.
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif
#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>
#include <Eigen/LU>

namespace thermovem {
namespace {

using RowMajor = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

auto as_eigen(MutableView a) {
  return Eigen::Map<RowMajor, 0, Eigen::OuterStride<>>(a.data, a.rows, a.columns,
                                                       Eigen::OuterStride<>(a.stride));
}

auto as_eigen(View a) {
  return Eigen::Map<const RowMajor, 0, Eigen::OuterStride<>>(a.data, a.rows, a.columns,
                                                             Eigen::OuterStride<>(a.stride));
}

} // namespace

Matrix cholesky(View a) {
  assert(a.rows == a.columns);
  Matrix lower(a);
  Eigen::Ref<RowMajor> entries = as_eigen(MutableView(lower));
  if (Eigen::LLT<Eigen::Ref<RowMajor>>(entries).info() != Eigen::Success) {
    return {};
  }
  entries.triangularView<Eigen::StrictlyUpper>().setZero();
  return lower;
}

Matrix inverse_of_lower(View lower) {
  Matrix inverse(lower.rows, lower.rows);
  for (int i = 0; i < lower.rows; ++i) {
    multiply(lower.row_range(i, 1).corner(1, i), inverse.corner(i, i), inverse.row_range(i, 1));
    inverse[i][i] = -1;
    const double factor = -1 / lower[i][i];
    for (int j = 0; j <= i; ++j) {
      inverse[i][j] *= factor;
    }
  }
  return inverse;
}

void invert(View a, MutableView inverse) {
  assert(a.rows == a.columns && inverse.rows == a.rows && inverse.columns == a.rows);
  if (a.rows == 1) {
    inverse[0][0] = 1 / a[0][0];
    return;
  }
  thread_local Eigen::PartialPivLU<Eigen::MatrixXd> factors;
  thread_local Eigen::MatrixXd result;
  result = factors.compute(as_eigen(a)).inverse();
  as_eigen(inverse) = result;
}

Eigenpairs eigenpairs_of_symmetric(View a) {
  const int size = a.rows;
  const Eigen::MatrixXd matrix = as_eigen(a);
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(matrix);
  Eigenpairs pairs{{}, Matrix(size, size)};
  for (int i = 0; i < size; ++i) {
    pairs.values.push_back(solver.eigenvalues()[size - 1 - i]);
    std::copy_n(&solver.eigenvectors()(0, size - 1 - i), size, pairs.vectors[i]);
  }
  return pairs;
}

} // namespace thermovem
