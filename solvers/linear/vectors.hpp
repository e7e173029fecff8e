// Arithmetic on state vectors.
#pragma once

#include <span>

namespace thermovem {

/// y += factor x
inline void add(double factor, std::span<const double> x, std::span<double> y) {
  for (std::size_t i = 0; i < x.size(); ++i) {
    y[i] += factor * x[i];
  }
}

inline void scale(double factor, std::span<double> x) {
  for (double& entry : x) {
    entry *= factor;
  }
}

inline double inner_product(std::span<const double> a, std::span<const double> b) {
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (std::size_t i = 0; i < a.size(); ++i) {
    sum += a[i] * b[i];
  }
  return sum;
}

} // namespace thermovem
