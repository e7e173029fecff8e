// Gauss-Seidel sweeps within blocks of rows, which threads take. The blocks have a fixed length, so
// the result does not depend on how many threads there are.
#pragma once

#include "solvers/multigrid/rows.hpp"

namespace thermovem::multigrid {

class Relaxation {
public:
  Relaxation() = default;
  Relaxation(const Rows& matrix, int threads);

  /// A sweep from zero.
  [[nodiscard]] Vector forwards(const Vector& right) const;
  /// The residual that it leaves of its right-hand side.
  [[nodiscard]] Vector residual(const Vector& swept) const;
  /// A sweep in the opposite order, from any x.
  void backwards(Vector right, Vector& x) const;

private:
  template <class Visit> void for_each_block(Visit visit) const;

  int threads_ = 1;
  /// The matrix is the sum of these three and of the pivots. The triangles lie within the blocks.
  Rows lower_, upper_, rest_;
  Vector inverse_pivots_;
};

} // namespace thermovem::multigrid
