#include "dissection.hpp"

#include <algorithm>
#include <array>

namespace thermovem {
namespace {

/// A smaller range is factorised in about the time that copying out its halves takes.
constexpr std::int64_t least_unknowns_to_halve = 4000;
/// If one half has under an eighth of the unknowns, its thread mostly waits for the other.
constexpr std::int64_t most_unknowns_per_half_unknown = 8;

/// The two uncoupled ranges at the start of `whole` of which the smaller is largest.
std::array<Range, 2> halves_of(const SparseMatrix& matrix, Range whole) {
  std::array<Range, 2> best{};
  std::int64_t smaller = 0;
  // The last of these is the first row, from the middle on, that has a column before the middle.
  std::vector<std::int64_t> reaching_back;
  for (std::int64_t middle = whole.end - 1; middle > whole.first; --middle) {
    reaching_back.push_back(middle);
    while (!reaching_back.empty() &&
           matrix.columns[matrix.row_start[reaching_back.back()]] >= middle) {
      reaching_back.pop_back();
    }
    const std::int64_t end = reaching_back.empty() ? whole.end : reaching_back.back();
    if (const std::int64_t size = std::min(middle - whole.first, end - middle); size > smaller) {
      smaller = size;
      best = {{{whole.first, middle}, {middle, end}}};
    }
  }
  return best;
}

void dissect(const SparseMatrix& matrix, Range whole, int most, std::vector<Range>& ranges) {
  if (most > 1 && whole.size() >= least_unknowns_to_halve) {
    const auto [low, high] = halves_of(matrix, whole);
    if (std::min(low.size(), high.size()) >= whole.size() / most_unknowns_per_half_unknown) {
      dissect(matrix, low, most / 2, ranges);
      dissect(matrix, high, most / 2, ranges);
      return;
    }
  }
  ranges.push_back(whole);
}

} // namespace

std::vector<Range> independent_ranges(const SparseMatrix& matrix, int most) {
  std::vector<Range> ranges;
  dissect(matrix, {0, matrix.half_ends[0]}, most / 2, ranges);
  dissect(matrix, {matrix.half_ends[0], matrix.half_ends[1]}, most / 2, ranges);
  return ranges;
}

} // namespace thermovem
