// Finds entries of a sparse matrix, and scales it so that pivoting does not depend on units.
#pragma once

#include <thermovem/linear_solver.hpp>

#include <algorithm>
#include <span>
#include <vector>

namespace thermovem {

/// The place of the row's first entry that is not left of the column.
inline std::int64_t place_of(const SparseMatrix& matrix, std::int64_t row, std::int64_t column) {
  const std::int64_t* columns = matrix.columns.data();
  return std::lower_bound(columns + matrix.row_start[row], columns + matrix.row_start[row + 1],
                          column) -
         columns;
}

/// The factors that scale rows and columns alike to a unit diagonal. A row without a diagonal is
/// scaled by its largest entry.
std::vector<double> equilibrating_scales(const SparseMatrix& pattern,
                                         std::span<const double> values);

} // namespace thermovem
