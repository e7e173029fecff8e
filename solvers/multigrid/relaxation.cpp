#include "solvers/multigrid/relaxation.hpp"

#include "framework/support/parallel.hpp"

#include <algorithm>
#include <cmath>

namespace thermovem::multigrid {
namespace {

/// Few enough for many threads, and enough for most of a row's entries to lie inside its block.
constexpr int block_rows = 4096;
/// The share of a row's entries in other blocks that its pivot must make up for. With a half, the
/// sweeps would only just not grow (Baker, Falgout, Kolev and Yang 2011).
constexpr double share_of_other_blocks = 0.75;

bool is_inside(Eigen::Index row, Eigen::Index column) {
  return row / block_rows == column / block_rows;
}

/// A sweep could grow by what is not symmetric, as convection is, and by the entries between the
/// blocks, which it takes at their old values. Larger pivots prevent both.
Vector safe_pivots(const Rows& matrix) {
  const Rows skew = matrix - Rows(matrix.transpose());
  const Vector diagonal = Vector(matrix.diagonal()).cwiseAbs();
  const Vector roots = diagonal.cwiseSqrt(); // They make unknowns of different units comparable.
  Vector least = 0.5 * diagonal + 0.25 * (skew.cwiseAbs() * Vector::Ones(matrix.cols()));
  for (int row = 0; row < matrix.rows(); ++row) {
    for (Rows::InnerIterator entry(matrix, row); entry; ++entry) {
      if (!is_inside(row, entry.col())) {
        least[row] +=
            share_of_other_blocks * std::abs(entry.value()) * roots[row] / roots[entry.col()];
      }
    }
  }
  return diagonal.cwiseMax(least);
}

} // namespace

Relaxation::Relaxation(const Rows& matrix, int threads)
    : threads_(threads_for(matrix, threads)), lower_(matrix), upper_(matrix), rest_(matrix),
      inverse_pivots_(matrix.rows()) {
  const Vector pivots = safe_pivots(matrix);
  inverse_pivots_ = pivots.cwiseInverse();
  for (int row = 0; row < matrix.rows(); ++row) {
    rest_.coeffRef(row, row) -= pivots[row];
  }
  lower_.prune(
      [&](auto row, auto column, double) { return is_inside(row, column) && column < row; });
  upper_.prune(
      [&](auto row, auto column, double) { return is_inside(row, column) && column > row; });
  rest_.prune([&](auto row, auto column, double value) {
    return value != 0 && (!is_inside(row, column) || row == column);
  });
  for (Rows* part : {&lower_, &upper_, &rest_}) {
    part->data().squeeze();
  }
}

template <class Visit> void Relaxation::for_each_block(Visit visit) const {
  const int size = static_cast<int>(inverse_pivots_.size());
  parallel_for((size + block_rows - 1) / block_rows, threads_, [&](int block, int /*thread*/) {
    visit(block * block_rows, std::min(size, (block + 1) * block_rows));
  });
}

Vector Relaxation::forwards(const Vector& right) const {
  Vector x(right.size());
  for_each_block([&](int first, int end) {
    for (int row = first; row < end; ++row) {
      x[row] = (right[row] - row_times(lower_, row, x.data())) * inverse_pivots_[row];
    }
  });
  return x;
}

Vector Relaxation::residual(const Vector& swept) const {
  Vector left(swept.size());
  for_each_block([&](int first, int end) {
    for (int row = first; row < end; ++row) {
      left[row] = -row_times(upper_, row, swept.data()) - row_times(rest_, row, swept.data());
    }
  });
  return left;
}

void Relaxation::backwards(Vector right, Vector& x) const {
  add_product(-1, rest_, x, right, threads_);
  for_each_block([&](int first, int end) {
    for (int row = first; row < end; ++row) {
      right[row] -= row_times(lower_, row, x.data());
    }
    for (int row = end - 1; row >= first; --row) {
      x[row] = (right[row] - row_times(upper_, row, x.data())) * inverse_pivots_[row];
    }
  });
}

} // namespace thermovem::multigrid
