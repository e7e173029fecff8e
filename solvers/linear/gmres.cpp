#include "solvers/linear/gmres.hpp"

#include "solvers/linear/vectors.hpp"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

namespace thermovem {
namespace {

/// The small least-squares problem, kept triangular by Givens rotations.
class Hessenberg {
public:
  explicit Hessenberg(double norm) : right_{norm} {}

  void add_column(std::vector<double> column) {
    const std::size_t last = rotations_.size();
    for (std::size_t i = 0; i < last; ++i) {
      rotate(rotations_[i], column[i], column[i + 1]);
    }
    const double length = std::hypot(column[last], column[last + 1]);
    rotations_.push_back({column[last] / length, column[last + 1] / length});
    column[last] = length;
    right_.push_back(0);
    rotate(rotations_.back(), right_[last], right_[last + 1]);
    columns_.push_back(std::move(column));
  }

  [[nodiscard]] double residual() const { return std::abs(right_.back()); }

  /// A lower bound for the norm of the operator's inverse: that of the last column of the
  /// triangle's.
  [[nodiscard]] double inverse_norm() const {
    std::vector<double> column(columns_.size());
    column.back() = 1;
    substitute(column);
    return std::sqrt(inner_product(column, column));
  }

  [[nodiscard]] double solution_norm() const {
    std::vector<double> solution(right_.begin(), right_.end() - 1);
    substitute(solution);
    return std::sqrt(inner_product(solution, solution));
  }

  /// The weights of the basis vectors in the solution plus its residual. Adding the residual is one
  /// more Richardson step, which costs nothing and uses the last vector.
  [[nodiscard]] std::vector<double> weights() const {
    std::vector<double> solution(right_.begin(), right_.end() - 1);
    std::vector<double> rest(right_.size());
    rest.back() = right_.back();
    substitute(solution);
    for (std::size_t j = solution.size(); j-- > 0;) {
      rotate({rotations_[j].cosine, -rotations_[j].sine}, rest[j], rest[j + 1]);
    }
    add(1, solution, rest);
    return rest;
  }

private:
  struct Rotation {
    double cosine, sine;
  };

  void substitute(std::span<double> vector) const {
    for (std::size_t j = vector.size(); j-- > 0;) {
      vector[j] /= columns_[j][j];
      add(-vector[j], std::span(columns_[j]).first(j), vector);
    }
  }

  static void rotate(Rotation by, double& a, double& b) {
    const double first = by.cosine * a + by.sine * b;
    b = by.cosine * b - by.sine * a;
    a = first;
  }

  std::vector<std::vector<double>> columns_;
  std::vector<Rotation> rotations_;
  std::vector<double> right_;
};

} // namespace

Gmres::Result Gmres::solve(std::span<double> vector) const {
  const double start = std::sqrt(dot(vector, vector));
  Result result{0, start <= target, start};
  if (result.converged) {
    return result;
  }
  Hessenberg hessenberg(start);
  std::vector<std::vector<double>> basis{{vector.begin(), vector.end()}};
  scale(1 / start, basis[0]);
  double magnification = 1;
  for (bool hopeful = true; hopeful && !result.converged;) {
    std::vector<double> next(vector.size());
    apply(basis.back(), next);
    std::vector<double> column;
    for (const std::vector<double>& known : basis) {
      add(-column.emplace_back(dot(next, known)), known, next);
    }
    const double norm = column.emplace_back(std::sqrt(dot(next, next)));
    scale(norm > 0 ? 1 / norm : 0, next);
    basis.push_back(std::move(next));
    hessenberg.add_column(std::move(column));

    ++result.iterations;
    result.residual = hessenberg.residual();
    if (doubted_norm > 0) {
      const double found = hessenberg.solution_norm();
      magnification = std::max(magnification, hessenberg.inverse_norm());
      result.residual *= std::max(1.0, start / found) * (found < doubted_norm ? magnification : 1);
    }
    result.converged = result.residual <= target;
    const double rate = std::pow(hessenberg.residual() / start, 1.0 / result.iterations);
    hopeful = result.iterations < limit && std::isfinite(rate) &&
              (result.iterations < patience || std::pow(rate, limit) * start <= target);
  }
  const std::vector<double> weights = hessenberg.weights();
  std::ranges::fill(vector, 0);
  for (std::size_t i = 0; i < basis.size(); ++i) {
    add(weights[i], basis[i], vector);
  }
  return result;
}

} // namespace thermovem
