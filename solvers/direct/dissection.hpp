// Finds the cuts of a nested dissection again, in a matrix whose unknowns come in its order.
#pragma once

#include <thermovem/linear_solver.hpp>

#include <cstdint>
#include <vector>

namespace thermovem {

/// Consecutive unknowns.
struct Range {
  std::int64_t first = 0, end = 0;

  [[nodiscard]] std::int64_t size() const { return end - first; }
  [[nodiscard]] bool holds(std::int64_t unknown) const { return unknown >= first && unknown < end; }
};

/// At most `most` ranges, in order, of which no two are coupled. Few unknowns lie between them, and
/// a range is coupled only to those that come after it.
std::vector<Range> independent_ranges(const SparseMatrix& matrix, int most);

} // namespace thermovem
