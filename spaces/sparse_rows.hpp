// Collects the terms of a sparse matrix in any order, and then lists them row by row.
#pragma once

#include "framework/kernel/dofs/subspace.hpp"

#include <cmath>
#include <numeric>
#include <utility>

namespace thermovem {

class SparseRows {
public:
  void add(int row, int unknown, double factor) {
    // The factors are of the size of one, and round-off would only fill the matrix.
    constexpr double round_off = 1e-14;
    if (std::abs(factor) > round_off) {
      entries_.push_back({row, {unknown, factor}});
    }
  }

  void store(int rows, std::vector<int>& row_start, std::vector<Subspace::Term>& terms) const {
    row_start.assign(rows + 1, 0);
    for (const auto& entry : entries_) {
      ++row_start[entry.first + 1];
    }
    std::partial_sum(row_start.begin(), row_start.end(), row_start.begin());
    std::vector<int> next = row_start;
    terms.resize(entries_.size());
    for (const auto& [row, term] : entries_) {
      terms[next[row]++] = term;
    }
  }

private:
  std::vector<std::pair<int, Subspace::Term>> entries_;
};

} // namespace thermovem
