#include "solvers/two_level/leak_check.hpp"

#include <array>
#include <cmath>
#include <utility>

namespace thermovem {
namespace {

/// The share of the flow through the cells that may leak. It is far above the round-off of a true
/// flow, and far below the least error that GMRES is asked to reach with a cycle.
constexpr double allowed_leak = 1e-9;

} // namespace

LeakCheck::LeakCheck(std::span<const FluxLink> links, const SparseMatrix& matrix) {
  std::vector<bool> is_listed(matrix.size());
  for (const FluxLink& link : links) {
    for (const int row : link.multipliers) {
      if (row < 0 || is_listed[row]) {
        continue;
      }
      is_listed[row] = true;
      multipliers_.push_back(row);
      for (std::int64_t i = matrix.row_start[row]; i < matrix.row_start[row + 1]; ++i) {
        if (matrix.values[i] != 0) {
          rows_.terms.push_back({static_cast<int>(matrix.columns[i]), matrix.values[i]});
        }
      }
      rows_.start.push_back(static_cast<int>(rows_.terms.size()));
    }
  }
}

bool LeakCheck::finds_leaks(const Team& team, std::span<const double> answer,
                            std::vector<double>& right) const {
  std::vector<double> residual(right.size());
  std::array<double, 2> totals{};
  auto& [leaks, flows] = totals;
  for (int i = 0; i < std::ssize(multipliers_); ++i) {
    double missing = right[multipliers_[i]];
    for (const Subspace::Term& term : rows_[i]) {
      missing -= term.factor * answer[term.unknown];
      flows += std::abs(term.factor * answer[term.unknown]);
    }
    residual[multipliers_[i]] = missing;
    leaks += std::abs(missing);
  }
  right = std::move(residual);
  team.sum(totals);
  return leaks > allowed_leak * flows;
}

} // namespace thermovem
