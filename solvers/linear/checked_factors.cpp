#include "solvers/linear/checked_factors.hpp"

#include "solvers/direct/single_precision.hpp"
#include "solvers/linear/team_factors.hpp"
#include "solvers/linear/vectors.hpp"

#include <algorithm>
#include <cmath>
#include <random>

namespace thermovem {
namespace {

/// An answer is exact if its residual is this share of the right-hand side. It is far less than
/// Newton's method needs, since a small residual may hide a much larger error.
constexpr double exact_residual = 1e-9;
/// No solver can do better than round-off in the terms of A x, which may be far larger than their
/// sum. This share of them allows for the growth of entries in a direct solver.
constexpr double exact_backward_error = 1e-12;
/// Once the matrix is freed, an answer can only be taken or refused. It is refused only if it is
/// this much worse than exact, which neither round-off nor the luck of the weights explains.
constexpr double refusal_margin = 1e4;

/// The iteration stores two vectors for each direction, and starts again after this many.
constexpr int directions_per_cycle = 50;
/// A cycle that leaves more than this share of the residual has stalled. That also bounds the work.
constexpr double stalled_cycle = 0.5;

/// The size of a row's diagonal entry, or of its largest one if that is zero.
double size_of_row(const SparseMatrix& matrix, std::int64_t row) {
  const std::int64_t first = matrix.row_start[row];
  const std::span columns(matrix.columns.data() + first, matrix.row_start[row + 1] - first);
  const std::span values(matrix.values.data() + first, columns.size());
  const auto diagonal = std::ranges::lower_bound(columns, row);
  if (!matrix.saddle_point && diagonal != columns.end() &&
      values[diagonal - columns.begin()] != 0) {
    return std::abs(values[diagonal - columns.begin()]);
  }
  double largest = 0;
  for (const double value : values) {
    largest = std::max(largest, std::abs(value));
  }
  return largest;
}

} // namespace

CheckedFactors::CheckedFactors(const LinearSolver& solver, const Halo& halo, SparseMatrix& matrix)
    : halo_(halo), matrix_(matrix), factors_(make_team_factors(solver, halo)) {}

void CheckedFactors::tune(double allowed_error, int threads) {
  if (auto* tunable = dynamic_cast<TunableFactorisation*>(factors_.get())) {
    tunable->tune(allowed_error, threads);
  }
}

bool CheckedFactors::starts_in_single() const {
  return halo_.whole_size() > 0 && thermovem::starts_in_single(*factors_, matrix_);
}

bool CheckedFactors::factorise() {
  if (halo_.whole_size() == 0) {
    return true;
  }
  if (!factors_->factorise(matrix_)) {
    return false;
  }
  const auto* tunable = dynamic_cast<const TunableFactorisation*>(factors_.get());
  is_rough_ = tunable != nullptr && tunable->is_rough();
  if (!is_rough_) {
    prepare_check();
  }
  has_values_ = true;
  return true;
}

void CheckedFactors::prepare_check() {
  const std::int64_t size = matrix_.size();
  row_scales_.resize(size);
  for (std::int64_t row = 0; row < size; ++row) {
    row_scales_[row] = size_of_row(matrix_, row);
  }
  halo_.max(row_scales_);

  weights_.resize(size);
  weighted_rows_.assign(size, 0);
  column_squares_.assign(size, 0);
  // Every run must draw the same weights, and each member of a team others.
  std::minstd_rand random(1 + halo_.team().rank());
  std::ranges::generate(
      weights_, [&] { return 2 * static_cast<double>(random()) / std::minstd_rand::max() - 1; });
  halo_.spread(weights_);
  for (std::int64_t row = 0; row < size; ++row) {
    const double scale = row_scales_[row] > 0 ? 1 / std::sqrt(row_scales_[row]) : 1;
    const double draw = weights_[row];
    row_scales_[row] = scale;
    weights_[row] = draw * scale;
    for (std::int64_t i = matrix_.row_start[row]; i < matrix_.row_start[row + 1]; ++i) {
      const double scaled = scale * matrix_.values[i];
      weighted_rows_[matrix_.columns[i]] += draw * scaled;
      column_squares_[matrix_.columns[i]] += scaled * scaled;
    }
  }
  halo_.sum(weighted_rows_);
  halo_.sum(column_squares_);
}

double CheckedFactors::dot(std::span<const double> a, std::span<const double> b) const {
  return halo_.total([&](int i) { return (row_scales_[i] * a[i]) * (row_scales_[i] * b[i]); });
}

double CheckedFactors::allowed_residual(double right_norm, std::span<const double> answer) const {
  const double terms =
      halo_.total([&](int i) { return column_squares_[i] * answer[i] * answer[i]; });
  return exact_residual * right_norm + exact_backward_error * std::sqrt(terms);
}

bool CheckedFactors::solve(std::span<double> vector) {
  if (halo_.whole_size() == 0) {
    return true;
  }
  if (is_rough_) {
    matrix_.values = std::vector<double>();
    factors_->solve(vector);
    return true;
  }
  const std::vector<double> right(vector.begin(), has_values_ ? vector.end() : vector.begin());
  const double right_norm = std::sqrt(dot(vector, vector));
  const double weighted_right = halo_.dot(weights_, vector);
  factors_->solve(vector);
  const double residual = std::abs(weighted_right - halo_.dot(weighted_rows_, vector));
  const double allowed = allowed_residual(right_norm, vector);
  // A right-hand side whose square vanishes or overflows says nothing of the solver.
  if (!std::isfinite(residual) || !std::isnormal(right_norm * right_norm)) {
    return true;
  }
  if (!has_values_) {
    const bool is_good = residual <= refusal_margin * allowed;
    is_inexact_ = is_inexact_ || !is_good;
    return is_good;
  }
  is_inexact_ = is_inexact_ || residual > allowed;
  if (is_inexact_) {
    return refine(right, vector);
  }
  matrix_.values = std::vector<double>();
  has_values_ = false;
  return true;
}

std::vector<double> CheckedFactors::times_matrix(std::span<const double> vector) const {
  std::vector<double> product(vector.size());
  for (std::int64_t row = 0; row < matrix_.size(); ++row) {
    for (std::int64_t i = matrix_.row_start[row]; i < matrix_.row_start[row + 1]; ++i) {
      product[row] += matrix_.values[i] * vector[matrix_.columns[i]];
    }
  }
  halo_.sum(product);
  return product;
}

bool CheckedFactors::refine(std::span<const double> right, std::span<double> answer) {
  const double right_norm = std::sqrt(dot(right, right));
  for (double last_norm = INFINITY;;) {
    std::vector<double> residual(right.begin(), right.end());
    add(-1, times_matrix(answer), residual);
    const double norm = std::sqrt(dot(residual, residual));
    if (!(norm < stalled_cycle * last_norm)) {
      return norm <= allowed_residual(right_norm, answer) && std::isfinite(norm);
    }
    if (norm <= allowed_residual(right_norm, answer)) {
      return true;
    }
    reduce_residual(residual, right_norm, answer);
    last_norm = norm;
  }
}

/// One cycle of the generalised conjugate residual method. Unlike GMRES it needs no linear
/// preconditioner, and a solver that iterates is not linear.
void CheckedFactors::reduce_residual(std::span<double> residual, double right_norm,
                                     std::span<double> answer) {
  struct Direction {
    std::vector<double> change, effect; ///< The effects, A times the changes, are orthonormal.
  };
  std::vector<Direction> directions;
  while (std::ssize(directions) < directions_per_cycle) {
    const double norm = std::sqrt(dot(residual, residual));
    if (norm <= allowed_residual(right_norm, answer)) {
      return;
    }
    Direction next{{residual.begin(), residual.end()}, {}};
    // A solver with an absolute tolerance would take a small residual for zero.
    scale(1 / std::sqrt(halo_.dot(residual, residual)), next.change);
    factors_->solve(next.change);
    next.effect = times_matrix(next.change);
    for (const Direction& known : directions) {
      const double share = dot(next.effect, known.effect);
      add(-share, known.change, next.change);
      add(-share, known.effect, next.effect);
    }
    const double length = std::sqrt(dot(next.effect, next.effect));
    if (!std::isnormal(length)) {
      return;
    }
    scale(1 / length, next.change);
    scale(1 / length, next.effect);
    const double share = dot(residual, next.effect);
    add(share, next.change, answer);
    add(-share, next.effect, residual);
    directions.push_back(std::move(next));
  }
}

} // namespace thermovem
