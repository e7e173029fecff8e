// The small dense matrices of one cell. Their sizes, 3 to 200, are known only at run time, where a
// general library spends longer on packing and dispatch than on arithmetic; so the products are
// written out here, and the factorisations are Eigen's.
#pragma once

#include "framework/support/assertion.hpp"

#include <cstddef>
#include <vector>

namespace thermovem {

/// Rows of contiguous entries in someone else's storage.
template <class Entry> struct Block {
  Entry* data = nullptr;
  int rows = 0, columns = 0, stride = 0;

  Entry* operator[](int row) const {
    assert(is_index(row, rows));
    return data + std::ptrdiff_t{row} * stride;
  }
  [[nodiscard]] Block row_range(int first, int count) const {
    assert(is_range(first, count, rows));
    return {data + std::ptrdiff_t{first} * stride, count, columns, stride};
  }
  [[nodiscard]] Block column_range(int first, int count) const {
    assert(is_range(first, count, columns));
    return {data + first, rows, count, stride};
  }
  [[nodiscard]] Block corner(int row_count, int column_count) const {
    assert(is_range(0, row_count, rows) && is_range(0, column_count, columns));
    return {data, row_count, column_count, stride};
  }
  operator Block<const Entry>() const { return {data, rows, columns, stride}; }
};
using View = Block<const double>;
using MutableView = Block<double>;

/// A block with its own storage.
class Matrix : public MutableView {
public:
  Matrix() = default;
  /// Of zeros.
  Matrix(int row_count, int column_count) { reset(row_count, column_count); }
  explicit Matrix(View from);
  Matrix(const Matrix& from) : Matrix(View(from)) {}
  Matrix(Matrix&&) noexcept = default;
  Matrix& operator=(const Matrix& from) { return *this = Matrix(from); }
  Matrix& operator=(Matrix&&) noexcept = default;

  /// Makes it zero, of a new size. Storage that is large enough is kept.
  void reset(int row_count, int column_count) {
    storage_.assign(static_cast<std::size_t>(row_count) * column_count, 0.0);
    shape(row_count, column_count);
  }
  /// The same, but the entries are left to be overwritten.
  void resize(int row_count, int column_count) {
    const std::size_t size = static_cast<std::size_t>(row_count) * column_count;
    if (storage_.size() < size) {
      storage_.resize(size);
    }
    shape(row_count, column_count);
  }

private:
  void shape(int row_count, int column_count) {
    static_cast<MutableView&>(*this) = {storage_.data(), row_count, column_count, column_count};
  }

  std::vector<double> storage_;
};

/// The left factor of a product, which may be transposed at no cost.
struct LeftFactor {
  const double* data;
  int rows, columns, row_step, column_step;

  template <class Entry>
  LeftFactor(const Block<Entry>& a, bool transpose = false)
      : data(a.data), rows(transpose ? a.columns : a.rows), columns(transpose ? a.rows : a.columns),
        row_step(transpose ? 1 : a.stride), column_step(transpose ? a.stride : 1) {}
};
inline LeftFactor transposed(const View& a) { return {a, true}; }

// The busiest routines take their blocks by reference. Copying one that was only just made stalls
// the processor for about as long as a small product takes.
//
// A result may be larger than what is written to it, which then goes to its top left corner.

/// c = a b
void multiply(const LeftFactor& a, const View& b, const MutableView& c);
/// c += a b
void multiply_add(const LeftFactor& a, const View& b, const MutableView& c);
Matrix operator*(const LeftFactor& a, View b);

/// c = a^T b, for an `a` that is mostly zeros.
void multiply_sparse_transposed(View a, View b, MutableView c);

inline bool is_zero(const double* values, int count) {
  long others = 0;
  for (int i = 0; i < count; ++i) {
    others += static_cast<long>(values[i] != 0);
  }
  return others == 0;
}

/// y += factor x
void add(double factor, const View& x, const MutableView& y);
void copy(View from, MutableView to);
Matrix transpose(View a);

/// The lower triangular L of a = L L^T, or an empty matrix if a is not positive definite.
Matrix cholesky(View a);
Matrix inverse_of_lower(View lower);
/// With row pivoting. A singular matrix gives entries that are not finite.
void invert(View a, MutableView inverse);

/// a = lower orthonormal, by Householder's method. `a` must have no more rows than columns.
struct OrthonormalRows {
  Matrix lower;       ///< Triangular, with no negative entry on its diagonal.
  Matrix orthonormal; ///< Of the shape of `a`.
};
OrthonormalRows orthonormal_rows(View a);
/// Orthonormal rows that are orthogonal to those of `a`: as many as it has more columns than rows.
Matrix null_rows(View a);

} // namespace thermovem
