#include "framework/dense/matrix.hpp"

#include "framework/dense/simd.hpp"

#include <algorithm>

namespace thermovem {
namespace {

using simd::lanes;
using simd::Pack;

/// A tile of the product, held in registers: Rows by Packs, of which the last may be partial.
template <bool Add, int Rows, int Packs>
[[gnu::always_inline]] inline void multiply_tile(const LeftFactor& a, int row, View b,
                                                 MutableView c, simd::Part last) {
  Pack sums[Rows][Packs] = {};
  const double* left = a.data + std::ptrdiff_t{row} * a.row_step;
  for (int k = 0; k < a.columns; ++k, left += a.column_step) {
    for (int p = 0; p < Packs; ++p) {
      const double* from = b[k] + p * lanes;
      const Pack right = p + 1 < Packs ? simd::load(from) : last.load(from);
      for (int r = 0; r < Rows; ++r) {
        sums[r][p] += left[r * a.row_step] * right;
      }
    }
  }
#pragma GCC unroll 4
  for (int r = 0; r < Rows; ++r) {
#pragma GCC unroll 4
    for (int p = 0; p < Packs; ++p) {
      double* to = c[row + r] + p * lanes;
      if (p + 1 < Packs) {
        simd::store(to, Add ? simd::load(to) + sums[r][p] : sums[r][p]);
      } else {
        last.store(to, Add ? last.load(to) + sums[r][p] : sums[r][p]);
      }
    }
  }
}

template <bool Add, int Packs> void multiply_panel(const LeftFactor a, View b, MutableView c) {
  const simd::Part last(b.columns - (Packs - 1) * lanes);
  int row = 0;
  for (; row + 4 <= a.rows; row += 4) {
    multiply_tile<Add, 4, Packs>(a, row, b, c, last);
  }
  if (a.rows - row == 3) {
    multiply_tile<Add, 3, Packs>(a, row, b, c, last);
  } else if (a.rows - row == 2) {
    multiply_tile<Add, 2, Packs>(a, row, b, c, last);
  } else if (a.rows - row == 1) {
    multiply_tile<Add, 1, Packs>(a, row, b, c, last);
  }
}

template <bool Add> void multiply_panels(const LeftFactor& a, View b, MutableView c) {
  assert(a.columns == b.rows && a.rows <= c.rows && b.columns <= c.columns);
  for (int first = 0; first < b.columns; first += 3 * lanes) {
    const int count = std::min(3 * lanes, b.columns - first);
    const View right = b.column_range(first, count);
    const MutableView result = c.column_range(first, count);
    if (count > 2 * lanes) {
      multiply_panel<Add, 3>(a, right, result);
    } else if (count > lanes) {
      multiply_panel<Add, 2>(a, right, result);
    } else {
      multiply_panel<Add, 1>(a, right, result);
    }
  }
}

} // namespace

Matrix::Matrix(View from) : Matrix(from.rows, from.columns) { copy(from, *this); }

void multiply(const LeftFactor& a, View b, MutableView c) { multiply_panels<false>(a, b, c); }

void multiply_add(const LeftFactor& a, View b, MutableView c) { multiply_panels<true>(a, b, c); }

Matrix operator*(const LeftFactor& a, View b) {
  Matrix product(a.rows, b.columns);
  multiply(a, b, product);
  return product;
}

void add(double factor, View x, MutableView y) {
  assert(x.rows <= y.rows && x.columns <= y.columns);
  for (int first = 0; first < x.columns; first += lanes) {
    const simd::Part part(std::min(lanes, x.columns - first));
    for (int i = 0; i < x.rows; ++i) {
      part.store(y[i] + first, part.load(y[i] + first) + factor * part.load(x[i] + first));
    }
  }
}

void copy(View from, MutableView to) {
  assert(from.rows <= to.rows && from.columns <= to.columns);
  for (int i = 0; i < from.rows; ++i) {
    std::copy_n(from[i], from.columns, to[i]);
  }
}

Matrix transpose(View a) {
  Matrix result(a.columns, a.rows);
  for (int i = 0; i < a.rows; ++i) {
    for (int j = 0; j < a.columns; ++j) {
      result[j][i] = a[i][j];
    }
  }
  return result;
}

void multiply_sparse_transposed(View a, View b, MutableView c) {
  for (int j = 0; j < a.columns; ++j) {
    std::fill_n(c[j], b.columns, 0.0);
  }
  for (int i = 0; i < a.rows; ++i) {
    for (int j = 0; j < a.columns; ++j) {
      if (const double factor = a[i][j]; factor != 0) {
        const double* from = b[i];
        double* to = c[j];
#pragma omp simd
        for (int k = 0; k < b.columns; ++k) {
          to[k] += factor * from[k];
        }
      }
    }
  }
}

} // namespace thermovem
