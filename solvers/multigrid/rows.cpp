#include "solvers/multigrid/rows.hpp"

#include "framework/support/parallel.hpp"

#include <algorithm>
#include <cstdint>

namespace thermovem::multigrid {
namespace {

/// These take about ten times as long as waking a thread.
constexpr int least_entries_per_thread = 50'000;

} // namespace

int threads_for(const Rows& matrix, int threads) {
  return std::clamp(static_cast<int>(matrix.nonZeros() / least_entries_per_thread), 1, threads);
}

void add_product(double factor, const Rows& matrix, const Vector& x, Vector& y, int threads) {
  for_each_share(static_cast<int>(matrix.rows()), threads_for(matrix, threads),
                 [&](int first, int end, int /*share*/) {
                   for (int row = first; row < end; ++row) {
                     y[row] += factor * row_times(matrix, row, x.data());
                   }
                 });
}

Vector times(const Rows& matrix, const Vector& x, int threads) {
  Vector y = Vector::Zero(matrix.rows());
  add_product(1, matrix, x, y, threads);
  return y;
}

Rows part_of(const SparseMatrix& matrix, const Indices& rows, const Indices& columns) {
  Indices places(matrix.size(), -1);
  for (int place = 0; place < std::ssize(columns); ++place) {
    places[columns[place]] = place;
  }
  const auto for_each_entry = [&](int row, auto visit) {
    for (std::int64_t i = matrix.row_start[row]; i < matrix.row_start[row + 1]; ++i) {
      if (const int place = places[matrix.columns[i]]; place >= 0 && matrix.values[i] != 0) {
        visit(place, matrix.values[i]);
      }
    }
  };
  std::int64_t count = 0;
  for (const int row : rows) {
    for_each_entry(row, [&](int, double) { ++count; });
  }
  Rows part(std::ssize(rows), std::ssize(columns));
  part.reserve(count);
  for (int row = 0; row < std::ssize(rows); ++row) {
    part.startVec(row);
    for_each_entry(rows[row],
                   [&](int place, double value) { part.insertBack(row, place) = value; });
  }
  part.finalize();
  return part;
}

} // namespace thermovem::multigrid
