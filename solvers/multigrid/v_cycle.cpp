#include "solvers/multigrid/v_cycle.hpp"

#include "framework/kernel/loader/loader.hpp"
#include "framework/support/launcher.hpp"
#include "solvers/hypre/coarsening.hpp"
#include "solvers/multigrid/multigrid.hpp"

#include <dlfcn.h>

#include <algorithm>
#include <cmath>
#include <string>

namespace thermovem {
namespace {

/// Null if the module was not built, or its libraries are missing.
const Coarsening* hypre() {
  static const Coarsening* const found = [] {
    const std::string file = Loader::builtin_folder() + "/support/hypre.so";
    void* module = dlopen(file.c_str(), RTLD_NOW | RTLD_LOCAL);
    return static_cast<const Coarsening*>(module != nullptr ? dlsym(module, coarsening_symbol)
                                                            : nullptr);
  }();
  return found;
}

} // namespace

// Under a launcher, starting MPI would wait for all the other processes to do so too.
bool has_multigrid() { return hypre() != nullptr && hypre()->is_usable(launched_size() <= 1); }

namespace multigrid {
namespace {

/// A level of this many unknowns is inverted.
constexpr int few_unknowns = 100;

/// Upwinds the matrix: two unknowns gain the diffusion by which the convection between them exceeds
/// their own. A negative reaction is dropped.
Rows stabilised(const Rows& matrix) {
  const Rows turned = matrix.transpose();
  const Rows diffusion = matrix.binaryExpr(turned, [](double a, double b) {
    return std::max(0.0, std::abs(a - b) + std::min(a + b, 0.0)) / 2;
  });
  const Vector ones = Vector::Ones(matrix.cols());
  const Vector reaction = (matrix * ones).cwiseMax(turned * ones);
  Rows stable = matrix - diffusion;
  const Vector gain = diffusion * ones - reaction.cwiseMin(0);
  for (int row = 0; row < stable.rows(); ++row) {
    if (!((stable.coeffRef(row, row) += gain[row]) > 0 && std::isfinite(gain[row]))) {
      throw Unsuitable("a diagonal entry is not positive");
    }
  }
  stable.makeCompressed();
  return stable;
}

PlainRows plain_rows(const Rows& matrix) {
  return {static_cast<int>(matrix.cols()),
          {matrix.outerIndexPtr(), matrix.outerIndexPtr() + matrix.rows() + 1},
          {matrix.innerIndexPtr(), matrix.innerIndexPtr() + matrix.nonZeros()},
          {matrix.valuePtr(), matrix.valuePtr() + matrix.nonZeros()}};
}

/// Copying the rows into columns and back sorts them.
Rows sorted_rows(const PlainRows& plain) {
  return Eigen::SparseMatrix<double>(Eigen::Map<const Rows>(
      std::ssize(plain.start) - 1, plain.column_count, std::ssize(plain.values), plain.start.data(),
      plain.columns.data(), plain.values.data()));
}

} // namespace

VCycle::VCycle(const Rows& matrix, int threads) : threads_(threads) {
  Rows stable = stabilised(matrix);
  std::vector<CoarserLevel> levels;
  if (stable.rows() > few_unknowns &&
      !(has_multigrid() && hypre()->coarsen(plain_rows(stable), few_unknowns, levels))) {
    throw Unsuitable("hypre has failed");
  }
  grids_.reserve(levels.size() + 1);
  for (const CoarserLevel& level : levels) {
    const Rows interpolation = sorted_rows(level.interpolation);
    grids_.push_back({{stable, threads}, interpolation, interpolation.transpose()});
    stable = stabilised(sorted_rows(level.matrix));
  }
  if (stable.rows() > few_unknowns) {
    grids_.push_back({{stable, threads}, Rows(stable.rows(), 0), Rows(0, stable.rows())});
  } else if (stable.rows() > 0) {
    last_inverse_ = Eigen::MatrixXd(stable).inverse();
  }
}

Vector VCycle::from(std::size_t level, const Vector& right) const {
  if (level == grids_.size()) {
    return last_inverse_ * right;
  }
  const auto& [relaxation, interpolation, restriction] = grids_[level];
  Vector x = relaxation.forwards(right);
  const Vector coarser = from(level + 1, times(restriction, relaxation.residual(x), threads_));
  add_product(1, interpolation, coarser, x, threads_);
  relaxation.backwards(right, x);
  return x;
}

} // namespace multigrid
} // namespace thermovem
