// Products of a small matrix with a vector.
#pragma once

#include "framework/dense/matrix.hpp"

namespace thermovem {

/// y = a^T x: the rows of a, weighted by x.
void combine_rows(const double* x, View a, double* y);
/// b = a diag(x)
void scale_columns(View a, const double* x, MutableView b);
/// y += factor a x
void add_product(double factor, View a, const double* x, double* y);

} // namespace thermovem
