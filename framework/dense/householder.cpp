// The orthogonal factorisations of matrix.hpp. Eigen's would double the time that this folder takes
// to compile, and these run along contiguous rows.
#include "framework/dense/matrix.hpp"

#include <algorithm>
#include <cmath>

namespace thermovem {
namespace {

/// Reflects a row in the plane normal to `mirror`, whose squared length is 2 and whose entries
/// before `first` are zero.
void reflect(const double* mirror, int first, int end, double* row) {
  double product = 0;
#pragma omp simd reduction(+ : product)
  for (int j = first; j < end; ++j) {
    product += mirror[j] * row[j];
  }
#pragma omp simd
  for (int j = first; j < end; ++j) {
    row[j] -= product * mirror[j];
  }
}

/// Leaves the lower triangle in `a`, and returns the mirrors.
Matrix triangularise(MutableView a) {
  Matrix mirrors(a.rows, a.columns);
  for (int i = 0; i < a.rows; ++i) {
    double squares = 0;
    for (int j = i; j < a.columns; ++j) {
      squares += a[i][j] * a[i][j];
    }
    if (squares == 0) {
      continue;
    }
    const double diagonal = -std::copysign(std::sqrt(squares), a[i][i]);
    const double factor = 1 / std::sqrt(squares - diagonal * a[i][i]);
    a[i][i] -= diagonal;
    for (int j = i; j < a.columns; ++j) {
      mirrors[i][j] = factor * a[i][j];
      a[i][j] = j == i ? diagonal : 0;
    }
    for (int later = i + 1; later < a.rows; ++later) {
      reflect(mirrors[i], i, a.columns, a[later]);
    }
  }
  return mirrors;
}

/// Rows of the orthogonal matrix that the mirrors make.
Matrix reflected_units(View mirrors, int first, int count) {
  Matrix rows(count, mirrors.columns);
  for (int row = 0; row < count; ++row) {
    rows[row][first + row] = 1;
    for (int i = std::min(first + row, mirrors.rows - 1); i >= 0; --i) {
      reflect(mirrors[i], i, mirrors.columns, rows[row]);
    }
  }
  return rows;
}

} // namespace

OrthonormalRows orthonormal_rows(View a) {
  Matrix work(a);
  const Matrix mirrors = triangularise(work);
  OrthonormalRows result{Matrix(work.column_range(0, a.rows)), reflected_units(mirrors, 0, a.rows)};
  for (int j = 0; j < a.rows; ++j) {
    if (result.lower[j][j] < 0) {
      for (int i = j; i < a.rows; ++i) {
        result.lower[i][j] *= -1;
      }
      add(-2, Matrix(result.orthonormal.row_range(j, 1)), result.orthonormal.row_range(j, 1));
    }
  }
  return result;
}

Matrix null_rows(View a) {
  Matrix work(a);
  return reflected_units(triangularise(work), a.rows, a.columns - a.rows);
}

} // namespace thermovem
