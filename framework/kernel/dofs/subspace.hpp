// A basis for the changes of one field that keep its constraints.
#pragma once

#include "framework/support/assertion.hpp"

#include <span>
#include <vector>

namespace thermovem {

/// Each of the field's degrees of freedom, in order, as a combination of unknowns.
struct Subspace {
  struct Term {
    int unknown;
    double factor;
  };

  int field = 0;
  std::vector<int> row_start{0};
  std::vector<Term> terms;
  /// Unknowns from this one on belong to one cell each, and the cell's equations determine them.
  int shared_count = 0;
  int count = 0;
  /// Whether the unknowns are Lagrange multipliers, whose diagonal block of the matrix is zero.
  bool is_multiplier = false;

  /// Holds a shared unknown at zero. Those after it move up.
  void drop(int unknown);
  void end_row() { row_start.push_back(static_cast<int>(terms.size())); }
  [[nodiscard]] std::span<const Term> row(int index) const {
    assert(is_index(index, std::ssize(row_start) - 1));
    return {terms.data() + row_start[index], terms.data() + row_start[index + 1]};
  }
};

} // namespace thermovem
