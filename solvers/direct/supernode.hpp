// Substitution through one supernode of a Cholesky factor L. The factor may be stored in single
// precision, which halves what is read from memory. The sums are always in double precision.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

namespace thermovem::suitesparse {

/// Consecutive columns of L with one pattern.
template <class Real> struct Supernode {
  std::span<const std::int64_t> rows; ///< Its own columns come first.
  const Real* entries;                ///< Column after column.
  int columns;
  int inner; ///< How many of its columns are eliminated. The others belong to the border.

  [[nodiscard]] int height() const { return static_cast<int>(rows.size()); }
  [[nodiscard]] const Real* column(int j) const { return entries + j * rows.size(); }

  /// Its step in solving L x = vector.
  void forward(std::span<double> vector, std::vector<double>& work) const {
    double* x = gather(vector, work);
    int j = 0;
    for (; j + panel <= inner; j += panel) {
      forward_panel<panel>(j, x);
    }
    for (; j < inner; ++j) {
      forward_panel<1>(j, x);
    }
    for (int i = 0; i < height(); ++i) {
      vector[rows[i]] = x[i];
    }
  }

  /// Its step in solving L^T x = vector.
  void backward(std::span<double> vector, std::vector<double>& work) const {
    double* x = gather(vector, work);
    int end = inner;
    for (; end % panel != 0; --end) {
      backward_panel<1>(end - 1, x);
    }
    for (; end > 0; end -= panel) {
      backward_panel<panel>(end - panel, x);
    }
    std::copy_n(x, inner, &vector[rows[0]]);
  }

private:
  /// So many columns share each pass over the vector.
  static constexpr int panel = 4;

  double* gather(std::span<const double> vector, std::vector<double>& work) const {
    work.resize(std::max(work.size(), rows.size()));
    std::ranges::transform(rows, work.begin(), [&](std::int64_t row) { return vector[row]; });
    return work.data();
  }

  template <int Width> void forward_panel(int first, double* x) const {
    const int end = first + Width;
    const Real* own[Width];
    double found[Width];
    for (int j = 0; j < Width; ++j) {
      own[j] = column(first + j);
      found[j] = x[first + j] /= own[j][first + j];
      for (int i = first + j + 1; i < end; ++i) {
        x[i] -= own[j][i] * found[j];
      }
    }
    const int last = height();
#pragma omp simd
    for (int i = end; i < last; ++i) {
      double rest = x[i];
      for (int j = 0; j < Width; ++j) {
        rest -= own[j][i] * found[j];
      }
      x[i] = rest;
    }
  }

  template <int Width> void backward_panel(int first, double* x) const {
    const int end = first + Width;
    const int last = height();
    // A panel of one column names it four times, and the compiler drops the sums that are not used.
    const auto own = [&](int j) { return column(first + std::min(j, Width - 1)); };
    const Real* a = own(0);
    const Real* b = own(1);
    const Real* c = own(2);
    const Real* d = own(3);
    double with_a = 0;
    double with_b = 0;
    double with_c = 0;
    double with_d = 0;
#pragma omp simd reduction(+ : with_a, with_b, with_c, with_d)
    for (int i = end; i < last; ++i) {
      with_a += a[i] * x[i];
      with_b += b[i] * x[i];
      with_c += c[i] * x[i];
      with_d += d[i] * x[i];
    }
    const double sums[panel] = {with_a, with_b, with_c, with_d};
    for (int j = Width - 1; j >= 0; --j) {
      double rest = x[first + j] - sums[j];
      for (int i = first + j + 1; i < end; ++i) {
        rest -= own(j)[i] * x[i];
      }
      x[first + j] = rest / own(j)[first + j];
    }
  }
};

} // namespace thermovem::suitesparse
