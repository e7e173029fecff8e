#include "scaling.hpp"

#include <algorithm>
#include <cmath>

namespace thermovem {

std::vector<double> equilibrating_scales(const SparseMatrix& pattern,
                                         std::span<const double> values) {
  std::vector<double> scales(pattern.size());
  for (std::int64_t row = 0; row < pattern.size(); ++row) {
    const double size = std::abs(values[place_of(pattern, row, row)]);
    scales[row] = size > 0 ? 1 / std::sqrt(size) : 0;
  }
  for (std::int64_t row = 0; row < pattern.size(); ++row) {
    if (scales[row] == 0) {
      double largest = 0;
      for (std::int64_t i = pattern.row_start[row]; i < pattern.row_start[row + 1]; ++i) {
        largest = std::max(largest, std::abs(values[i]) * scales[pattern.columns[i]]);
      }
      scales[row] = largest > 0 ? 1 / largest : 1;
    }
  }
  return scales;
}

} // namespace thermovem
