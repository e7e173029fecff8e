#include "framework/dense/matrix_vector.hpp"

#include "framework/dense/simd.hpp"

#include <algorithm>
#include <array>
#include <utility>

namespace thermovem {
namespace {

/// Of AVX2's sixteen, beside one for a factor and one for a mask. They hold a row and its sums.
constexpr int free_registers = 14;
/// With more at a time, those would hold only one pack of the row.
constexpr int most_combinations = 6;

/// The part of a matrix that one call takes: some rows, from a first column.
struct Panel {
  int first_row, end_row, first_column;
};

/// y = a^T x for `Count` combinations, in `Packs` of the columns, of which the last may be partial.
/// Below the first row it adds to y.
template <int Count, int Packs>
void combine_panel(const Combination* combinations, const View& a, Panel panel) {
  const int first = panel.first_column;
  const int whole = first + (Packs - 1) * simd::lanes;
  const simd::Part last(std::min(simd::lanes, a.columns - whole));
  simd::Pack sums[Count][Packs] = {};
  if (panel.first_row > 0) {
#pragma GCC unroll most_combinations
    for (int c = 0; c < Count; ++c) {
#pragma GCC unroll free_registers
      for (int p = 0; p + 1 < Packs; ++p) {
        sums[c][p] = simd::load(combinations[c].y + first + p * simd::lanes);
      }
      sums[c][Packs - 1] = last.load(combinations[c].y + whole);
    }
  }
  for (int i = panel.first_row; i < panel.end_row; ++i) {
    simd::Pack entries[Packs];
    for (int p = 0; p < Packs; ++p) {
      entries[p] =
          p + 1 < Packs ? simd::load(a[i] + first + p * simd::lanes) : last.load(a[i] + whole);
    }
    for (int c = 0; c < Count; ++c) {
      for (int p = 0; p < Packs; ++p) {
        sums[c][p] += combinations[c].x[i] * entries[p];
      }
    }
  }
#pragma GCC unroll most_combinations
  for (int c = 0; c < Count; ++c) {
    double* y = combinations[c].y;
#pragma GCC unroll free_registers
    for (int p = 0; p + 1 < Packs; ++p) {
      simd::store(y + first + p * simd::lanes, sums[c][p]);
    }
    last.store(y + whole, sums[c][Packs - 1]);
  }
}

/// A larger matrix comes from far caches. It is read a few rows at a time, while the next are
/// fetched, since the processor does not foresee the jumps down a column.
constexpr int most_cached_entries = 16384, streamed_rows = 8;
constexpr int entries_per_line = 64 / sizeof(double); ///< Of the cache.

template <int Count> void combine_panels(const Combination* combinations, const View& a) {
  static constexpr std::array by_width = []<int... Less>(std::integer_sequence<int, Less...>) {
    return std::array{combine_panel<Count, Less + 1>...};
  }
  (std::make_integer_sequence<int, free_registers / (Count + 1)>());
  constexpr int widest = by_width.size() * simd::lanes;
  const int height = a.rows * a.columns > most_cached_entries ? streamed_rows : a.rows;
  int row = 0;
  do {
    const int end = std::min(a.rows, row + height);
    for (int first = 0; first < a.columns; first += widest) {
      for (int next = end; next < std::min(a.rows, end + height); ++next) {
        for (int j = first; j < std::min(a.columns, first + widest); j += entries_per_line) {
          __builtin_prefetch(a[next] + j);
        }
      }
      by_width[(std::min(widest, a.columns - first) - 1) / simd::lanes](combinations, a,
                                                                        {row, end, first});
    }
    row = end;
  } while (row < a.rows);
}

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

void combine_rows(const double* x, const View& a, double* y) {
  const Combination only{x, y};
  combine_panels<1>(&only, a);
}

void combine_rows(std::span<const Combination> combinations, const View& a) {
  static constexpr std::array<decltype(&combine_panels<1>), most_combinations> by_count{
      combine_panels<1>, combine_panels<2>, combine_panels<3>,
      combine_panels<4>, combine_panels<5>, combine_panels<6>};
  for (std::size_t first = 0; first < combinations.size(); first += by_count.size()) {
    by_count[std::min(by_count.size(), combinations.size() - first) - 1](&combinations[first], a);
  }
}

void scale_columns(const View& a, const double* x, const MutableView& b) {
  assert(a.rows == b.rows && a.columns == b.columns);
  for (int first = 0; first < a.columns; first += simd::lanes) {
    const simd::Part part(std::min(simd::lanes, a.columns - first));
    const simd::Pack factors = part.load(x + first);
    for (int i = 0; i < a.rows; ++i) {
      part.store(b[i] + first, factors * part.load(a[i] + first));
    }
  }
}

void add_product(double factor, const View& a, const double* x, double* y) {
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
