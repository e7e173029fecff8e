// Products of a small matrix with vectors.
#pragma once

#include "framework/dense/matrix.hpp"

#include <span>

namespace thermovem {

/// y = a^T x: the rows of a, weighted by x.
void combine_rows(const double* x, const View& a, double* y);
/// The same for several pairs of x and y, which reads the matrix less often.
struct Combination {
  const double* x;
  double* y;
};
void combine_rows(std::span<const Combination> combinations, const View& a);
/// b = a diag(x)
void scale_columns(const View& a, const double* x, const MutableView& b);
/// y += factor a x
void add_product(double factor, const View& a, const double* x, double* y);

} // namespace thermovem
