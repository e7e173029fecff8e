// The steps that GMRES took for one right-hand side, kept so as to repeat them for others. They are
// a polynomial in the operator, so the answers depend linearly on the right-hand side, which those
// of GMRES itself do not.
#pragma once

#include "solvers/multigrid/rows.hpp"

#include <functional>

namespace thermovem::multigrid {

class Polynomial {
public:
  using Operator = std::function<Vector(const Vector&)>;

  /// Raises the degree until the residual has shrunk to `share` and `accepts` the answer. Norms
  /// multiply each entry by its weight. Returns false if that takes more than `most_steps`.
  [[nodiscard]] bool fit(const Operator& apply, const Vector& right, const Vector& weights,
                         double share, int most_steps,
                         const std::function<bool(const Vector&)>& accepts);
  [[nodiscard]] Vector solve(const Operator& apply, const Vector& right) const;
  [[nodiscard]] int steps() const { return static_cast<int>(factors_.size()); }

private:
  Eigen::MatrixXd hessenberg_;
  Vector factors_; ///< Of Arnoldi's vectors, in the answer.
};

} // namespace thermovem::multigrid
