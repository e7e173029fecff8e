#include "framework/dense/matrix_vector.hpp"

#include "framework/dense/simd.hpp"

#include <algorithm>
#include <array>

namespace thermovem {
namespace {

/// y = a^T x, for an `a` that is `Packs` wide, of which the last may be partial.
template <int Packs> void combine_panel(const double* x, const View& a, double* y) {
  constexpr int whole = (Packs - 1) * simd::lanes;
  const simd::Part last(a.columns - whole);
  simd::Pack sums[Packs] = {};
  for (int i = 0; i < a.rows; ++i) {
    for (int p = 0; p + 1 < Packs; ++p) {
      sums[p] += x[i] * simd::load(a[i] + p * simd::lanes);
    }
    sums[Packs - 1] += x[i] * last.load(a[i] + whole);
  }
  for (int p = 0; p + 1 < Packs; ++p) {
    simd::store(y + p * simd::lanes, sums[p]);
  }
  last.store(y + whole, sums[Packs - 1]);
}

/// By their width. Eight sums at a time keep a processor's arithmetic units busy.
constexpr std::array panel_combinations{combine_panel<1>, combine_panel<2>, combine_panel<3>,
                                        combine_panel<4>, combine_panel<5>, combine_panel<6>,
                                        combine_panel<7>, combine_panel<8>};

double sum_of(simd::Pack pack) {
  for (int width = simd::lanes / 2; width > 0; width /= 2) {
    for (int i = 0; i < width; ++i) {
      pack[i] += pack[i + width];
    }
  }
  return pack[0];
}

/// y += factor a x, for the next few rows of a.
template <int Rows>
void add_row_products(double factor, const View& a, int row, const double* x, double* y) {
  const int whole = (a.columns - 1) / simd::lanes * simd::lanes;
  const simd::Part last(a.columns - whole);
  simd::Pack sums[Rows];
  for (int r = 0; r < Rows; ++r) {
    sums[r] = last.load(x + whole) * last.load(a[row + r] + whole);
  }
  for (int j = 0; j < whole; j += simd::lanes) {
    for (int r = 0; r < Rows; ++r) {
      sums[r] += simd::load(x + j) * simd::load(a[row + r] + j);
    }
  }
  for (int r = 0; r < Rows; ++r) {
    y[row + r] += factor * sum_of(sums[r]);
  }
}

} // namespace

void combine_rows(const double* x, View a, double* y) {
  constexpr int widest = panel_combinations.size() * simd::lanes;
  for (int first = 0; first < a.columns; first += widest) {
    const int count = std::min(widest, a.columns - first);
    panel_combinations[(count - 1) / simd::lanes](x, a.column_range(first, count), y + first);
  }
}

void scale_columns(View a, const double* x, MutableView b) {
  assert(a.rows == b.rows && a.columns == b.columns);
  for (int first = 0; first < a.columns; first += simd::lanes) {
    const simd::Part part(std::min(simd::lanes, a.columns - first));
    const simd::Pack factors = part.load(x + first);
    for (int i = 0; i < a.rows; ++i) {
      part.store(b[i] + first, factors * part.load(a[i] + first));
    }
  }
}

void add_product(double factor, View a, const double* x, double* y) {
  if (a.columns == 0) {
    return;
  }
  int row = 0;
  for (; row + 4 <= a.rows; row += 4) {
    add_row_products<4>(factor, a, row, x, y);
  }
  for (; row < a.rows; ++row) {
    add_row_products<1>(factor, a, row, x, y);
  }
}

} // namespace thermovem
