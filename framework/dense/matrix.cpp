#include "framework/dense/matrix.hpp"

#include "framework/dense/simd.hpp"

#include <algorithm>

namespace thermovem {
namespace {

using simd::lanes;
using simd::Pack;

/// A tile this large, its row of b, an entry of a and a mask just fill AVX2's sixteen registers.
/// One more would be kept in memory, and halve the speed.
constexpr int tile_rows = 6, tile_packs = 2;
/// Longer sums are taken in parts, so that their factors stay in the cache from tile to tile.
constexpr int deepest_product = 96;

/// A tile of the product, held in registers: Rows by Packs, of which the last may be partial.
template <bool Add, int Rows, int Packs>
[[gnu::always_inline]] inline void multiply_tile(const LeftFactor& a, int row, const View& b,
                                                 const MutableView& c, simd::Part last) {
  Pack sums[Rows][Packs] = {};
  const double* left = a.data + std::ptrdiff_t{row} * a.row_step;
  for (int k = 0; k < a.columns; ++k, left += a.column_step) {
    Pack right[Packs];
    for (int p = 0; p < Packs; ++p) {
      right[p] = p + 1 < Packs ? simd::load(b[k] + p * lanes) : last.load(b[k] + p * lanes);
    }
    for (int r = 0; r < Rows; ++r) {
      for (int p = 0; p < Packs; ++p) {
        sums[r][p] += left[r * a.row_step] * right[p];
      }
    }
  }
#pragma GCC unroll tile_rows
  for (int r = 0; r < Rows; ++r) {
#pragma GCC unroll tile_packs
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

/// Takes the rows from `row` on, in tiles of `Rows` and then in one that is lower.
template <bool Add, int Packs, int Rows = tile_rows>
[[gnu::always_inline]] inline void multiply_rows(const LeftFactor& a, int row, const View& b,
                                                 const MutableView& c, simd::Part last) {
  for (; row + Rows <= a.rows; row += Rows) {
    multiply_tile<Add, Rows, Packs>(a, row, b, c, last);
  }
  if constexpr (Rows > 1) {
    if (row < a.rows) {
      multiply_rows<Add, Packs, Rows - 1>(a, row, b, c, last);
    }
  }
}

template <bool Add, int Packs>
void multiply_panel(const LeftFactor& a, const View& b, const MutableView& c) {
  multiply_rows<Add, Packs>(a, 0, b, c, simd::Part(b.columns - (Packs - 1) * lanes));
}

LeftFactor columns_of(LeftFactor a, int first, int count) {
  a.data += std::ptrdiff_t{first} * a.column_step;
  a.columns = count;
  return a;
}

template <bool Add> void multiply_panels(const LeftFactor& a, const View& b, const MutableView& c) {
  assert(a.columns == b.rows && a.rows <= c.rows && b.columns <= c.columns);
  if (a.columns > deepest_product) {
    const int half = a.columns / 2;
    multiply_panels<Add>(columns_of(a, 0, half), b.row_range(0, half), c);
    multiply_panels<true>(columns_of(a, half, b.rows - half), b.row_range(half, b.rows - half), c);
    return;
  }
  for (int first = 0; first < b.columns; first += tile_packs * lanes) {
    const int count = std::min(tile_packs * lanes, b.columns - first);
    const View right = b.column_range(first, count);
    const MutableView result = c.column_range(first, count);
    if (count > lanes) {
      multiply_panel<Add, tile_packs>(a, right, result);
    } else {
      multiply_panel<Add, 1>(a, right, result);
    }
  }
}

} // namespace

Matrix::Matrix(View from) : Matrix(from.rows, from.columns) { copy(from, *this); }

void multiply(const LeftFactor& a, const View& b, const MutableView& c) {
  multiply_panels<false>(a, b, c);
}

void multiply_add(const LeftFactor& a, const View& b, const MutableView& c) {
  multiply_panels<true>(a, b, c);
}

Matrix operator*(const LeftFactor& a, View b) {
  Matrix product(a.rows, b.columns);
  multiply(a, b, product);
  return product;
}

void add(double factor, const View& x, const MutableView& y) {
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
