#include "solvers/multigrid/polynomial.hpp"

#include <cmath>

namespace thermovem::multigrid {
namespace {

Vector combination(const std::vector<Vector>& vectors, const Vector& factors) {
  Vector sum = Vector::Zero(vectors[0].size());
  for (int i = 0; i < factors.size(); ++i) {
    sum += factors[i] * vectors[i];
  }
  return sum;
}

} // namespace

bool Polynomial::fit(const Operator& apply, const Vector& right, const Vector& weights,
                     double share, int most_steps,
                     const std::function<bool(const Vector&)>& accepts) {
  const Vector squares = weights.cwiseAbs2() / right.cwiseProduct(weights).squaredNorm();
  const auto dot = [&](const Vector& a, const Vector& b) { return a.cwiseProduct(squares).dot(b); };
  hessenberg_.setZero(most_steps + 1, most_steps);
  Eigen::MatrixXd triangle = hessenberg_;
  std::vector<Eigen::JacobiRotation<double>> rotations(most_steps);
  Vector rotated = Vector::Unit(most_steps + 1, 0);
  std::vector<Vector> basis{right};
  for (int j = 0; j < most_steps; ++j) {
    Vector next = apply(basis[j]);
    for (int i = 0; i <= j; ++i) {
      next -= (hessenberg_(i, j) = dot(next, basis[i])) * basis[i];
    }
    const double length = hessenberg_(j + 1, j) = std::sqrt(dot(next, next));
    if (!std::isfinite(length)) {
      return false;
    }
    auto column = triangle.col(j);
    column = hessenberg_.col(j);
    for (int i = 0; i <= j; ++i) {
      if (i == j) {
        rotations[j].makeGivens(column[j], column[j + 1]);
        rotated.applyOnTheLeft(j, j + 1, rotations[j].adjoint());
      }
      column.applyOnTheLeft(i, i + 1, rotations[i].adjoint());
    }
    if (std::abs(rotated[j + 1]) <= share) {
      factors_ = triangle.topLeftCorner(j + 1, j + 1)
                     .triangularView<Eigen::Upper>()
                     .solve(rotated.head(j + 1));
      if (accepts(combination(basis, factors_))) {
        return true;
      }
    }
    basis.emplace_back(next / length);
  }
  return false;
}

Vector Polynomial::solve(const Operator& apply, const Vector& right) const {
  std::vector<Vector> basis{right};
  for (int j = 0; j + 1 < steps(); ++j) {
    basis.emplace_back((apply(basis[j]) - combination(basis, hessenberg_.col(j).head(j + 1))) /
                       hessenberg_(j + 1, j));
  }
  return combination(basis, factors_);
}

} // namespace thermovem::multigrid
