// Algebraic multigrid for a scalar equation of diffusion and convection.
//
// hypre's BoomerAMG chooses the levels, and makes their matrices and interpolations. The cycle
// itself runs here, since Debian's hypre has no threads.
#pragma once

#include "solvers/multigrid/relaxation.hpp"

#include <stdexcept>

namespace thermovem::multigrid {

/// A matrix that multigrid cannot take.
struct Unsuitable : std::runtime_error {
  using std::runtime_error::runtime_error;
};

class VCycle {
public:
  VCycle() = default;
  /// It stands for the matrix with as much diffusion added as makes it stable. Throws Unsuitable.
  VCycle(const Rows& matrix, int threads);

  [[nodiscard]] Vector operator()(const Vector& right) const { return from(0, right); }

private:
  struct Grid {
    Relaxation relaxation;
    Rows interpolation, restriction; ///< From and to the next.
  };

  [[nodiscard]] Vector from(std::size_t level, const Vector& right) const;

  int threads_ = 1;
  std::vector<Grid> grids_;
  Eigen::MatrixXd last_inverse_; ///< Empty if the last level is too large, and is only relaxed.
};

} // namespace thermovem::multigrid
