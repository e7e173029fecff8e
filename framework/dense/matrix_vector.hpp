// Products of a small matrix with a vector, inlined into the loops over cells.
#pragma once

#include "framework/dense/matrix.hpp"
#include "framework/dense/simd.hpp"

#include <algorithm>

namespace thermovem {

/// y = a^T x: the rows of a, weighted by x.
inline void combine_rows(const double* x, View a, double* y) {
  using simd::lanes;
  int first = 0;
  for (; first + lanes < a.columns; first += 2 * lanes) {
    const simd::Part part(std::min(lanes, a.columns - first - lanes));
    simd::Pack low{};
    simd::Pack high{};
    for (int i = 0; i < a.rows; ++i) {
      low += x[i] * simd::load(a[i] + first);
      high += x[i] * part.load(a[i] + first + lanes);
    }
    simd::store(y + first, low);
    part.store(y + first + lanes, high);
  }
  if (first < a.columns) {
    const simd::Part part(a.columns - first);
    simd::Pack sum{};
    for (int i = 0; i < a.rows; ++i) {
      sum += x[i] * part.load(a[i] + first);
    }
    part.store(y + first, sum);
  }
}

/// b = a diag(x)
inline void scale_columns(View a, const double* x, MutableView b) {
  assert(a.rows == b.rows && a.columns == b.columns);
  for (int first = 0; first < a.columns; first += simd::lanes) {
    const simd::Part part(std::min(simd::lanes, a.columns - first));
    const simd::Pack factors = part.load(x + first);
    for (int i = 0; i < a.rows; ++i) {
      part.store(b[i] + first, factors * part.load(a[i] + first));
    }
  }
}

inline double sum_of(simd::Pack pack) {
  for (int width = simd::lanes / 2; width > 0; width /= 2) {
    for (int i = 0; i < width; ++i) {
      pack[i] += pack[i + width];
    }
  }
  return pack[0];
}

/// y += factor a x
inline void add_product(double factor, View a, const double* x, double* y) {
  if (a.columns == 0) {
    return;
  }
  const int whole = (a.columns - 1) / simd::lanes * simd::lanes;
  const simd::Part last(a.columns - whole);
  const simd::Pack tail = last.load(x + whole);
  for (int i = 0; i < a.rows; ++i) {
    simd::Pack sum = tail * last.load(a[i] + whole);
    for (int j = 0; j < whole; j += simd::lanes) {
      sum += simd::load(x + j) * simd::load(a[i] + j);
    }
    y[i] += factor * sum_of(sum);
  }
}

} // namespace thermovem
