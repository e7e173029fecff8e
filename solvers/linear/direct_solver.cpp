#include "solvers/linear/direct_solver.hpp"

#include "framework/support/memory.hpp"
#include "solvers/linear/costs.hpp"

#include <string>
#include <utility>

namespace thermovem {
namespace {

/// The memory that factorising by parts takes, over that of the factors: the parts are copied out
/// of the matrix, and LU's factors are copied once more.
constexpr double memory_ratio_of_parts = 2.5;

} // namespace

DirectSolver::DirectSolver(const Discretisation& discretisation, const SystemShape& shape,
                           const LinearSolver& solver, double allowed_error)
    : halo_(shape.halo), fill_(shape.fill),
      assembly_(discretisation.mesh(), shape.unknowns, halo_.size(), discretisation.threads()),
      factors_(solver, halo_, assembly_.matrix()), is_solid_(discretisation.dimension() == 3) {
  assembly_.matrix().half_ends = shape.half_ends;
  assembly_.matrix().saddle_point = shape.saddle_point;
  may_be_rough_ = factors_.tune(allowed_error, discretisation.threads()) && allowed_error > 0;
}

bool DirectSolver::factorise(bool symmetric) {
  assembly_.finish();
  SparseMatrix& matrix = assembly_.matrix();
  matrix.symmetric = symmetric;
  // A plane's symmetric matrix is factorised in double precision, and only then rounded.
  const bool is_single = may_be_rough_ && (is_solid_ || !symmetric);
  const double bytes = factor_bytes(fill_.entries, symmetric) / (is_single ? 2 : 1);
  if (bytes > factor_bytes_ && !has_memory(memory_ratio_of_parts * bytes - factor_bytes_)) {
    matrix.half_ends = {};
  }
  halo_.team().together([&] {
    require_memory(bytes - std::exchange(factor_bytes_, bytes),
                   "factorising " + std::to_string(halo_.whole_size()) + " equations");
  });
  return factors_.factorise();
}

} // namespace thermovem
