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
      factors_(solver, halo_, assembly_.matrix()) {
  assembly_.matrix().half_ends = shape.half_ends;
  assembly_.matrix().saddle_point = shape.saddle_point;
  factors_.tune(allowed_error, discretisation.threads());
}

bool DirectSolver::factorise(bool symmetric) {
  assembly_.finish();
  SparseMatrix& matrix = assembly_.matrix();
  matrix.symmetric = symmetric;
  const double bytes =
      factor_bytes(fill_.entries, symmetric) / (factors_.starts_in_single() ? 2 : 1);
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
