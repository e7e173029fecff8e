#include "solvers/linear/condensation.hpp"

#include "framework/assembly/field_reader.hpp"
#include "framework/dense/matrix_vector.hpp"
#include "framework/support/parallel.hpp"
#include "solvers/linear/vectors.hpp"

#include <algorithm>
#include <functional>

namespace thermovem {

Condensation::Condensation(const Discretisation& discretisation, const Numbering& numbering)
    : discretisation_(discretisation), numbering_(numbering),
      first_entry_(discretisation.mesh().cell_count()), shares_(discretisation.threads()) {
  std::size_t count = 0;
  for (const int cell : discretisation.domain().own_cells) {
    const std::size_t inner = numbering.inner_of(cell).size();
    first_entry_[cell] = count;
    count += inner * (inner + 2 * numbering.shared_of(cell).size());
  }
  entries_.resize(count);
}

Condensation::Elimination Condensation::elimination(int cell) {
  const int shared = static_cast<int>(numbering_.shared_of(cell).size());
  const int inner = static_cast<int>(numbering_.inner_of(cell).size());
  double* entries = entries_.data() + first_entry_[cell];
  return {.inverse = {entries, inner, inner, inner},
          .follow = {entries + inner * (inner + shared), inner, shared, shared},
          .push = {entries + inner * inner, inner, shared, shared}};
}

void Condensation::condense(int cell, Matrix& matrix) {
  const Elimination parts = elimination(cell);
  const int inner = parts.push.rows;
  const int shared = parts.push.columns;
  assert(matrix.rows == shared + inner && matrix.columns == matrix.rows);
  if (inner == 0) {
    return;
  }
  invert(matrix.row_range(shared, inner).column_range(shared, inner), parts.inverse);
  multiply(parts.inverse, matrix.row_range(shared, inner).column_range(0, shared), parts.follow);
  for (int i = 0; i < inner; ++i) {
    for (int j = 0; j < shared; ++j) {
      parts.push[i][j] = -matrix[j][shared + i];
    }
  }
  multiply_add(transposed(parts.push), parts.follow, matrix);
}

/// Calls visit(a cell's shared unknowns, the place of its first inner one among all inner ones, its
/// Elimination, its Share) for each of this process's cells that has inner unknowns.
template <class Visit> void Condensation::for_each_elimination(Visit visit) {
  const std::span<const int> cells = discretisation_.domain().own_cells;
  const auto visit_cells = [&](int first, int end, int number) {
    for (const int cell : cells.subspan(first, end - first)) {
      if (const std::span<const int> inner = numbering_.inner_of(cell); !inner.empty()) {
        visit(numbering_.shared_of(cell), inner[0] - numbering_.shared_count(), elimination(cell),
              shares_[number]);
      }
    }
  };
  for_each_share(static_cast<int>(cells.size()), static_cast<int>(shares_.size()), visit_cells);
}

std::vector<double> Condensation::eliminate(std::span<double> vector) {
  assert(std::ssize(vector) == numbering_.count());
  const std::span<double> shared = vector.first(numbering_.shared_count());
  const std::span<double> inner = vector.subspan(shared.size());
  std::vector<double> solved(inner.size());
  const int threads = static_cast<int>(shares_.size());
  const int pushed_count = inner.empty() ? 0 : numbering_.shared_count();
  parallel_for(threads, threads,
               [&](int share, int /*thread*/) { shares_[share].pushed.assign(pushed_count, 0); });
  for_each_elimination([&](auto unknowns, int first, const Elimination& parts, Share& share) {
    add_product(1, parts.inverse, &inner[first], &solved[first]);
    share.local.resize(1, parts.push.columns);
    combine_rows(&solved[first], parts.push, share.local.data);
    for (std::size_t i = 0; i < unknowns.size(); ++i) {
      share.pushed[unknowns[i]] += share.local.data[i];
    }
  });
  std::vector<double>& pushed = shares_[0].pushed;
  for_each_share(pushed_count, threads, [&](int first, int end, int /*share*/) {
    for (const Share& share : std::span(shares_).subspan(1)) {
      add(1, std::span(share.pushed).subspan(first, end - first), std::span(pushed).subspan(first));
    }
  });

  std::ranges::transform(pushed, shared, shared.begin(), std::plus());
  return solved;
}

void Condensation::recover(std::vector<double> inner, std::span<double> vector) {
  assert(numbering_.shared_count() + inner.size() == vector.size());
  const std::span<double> shared = vector.first(numbering_.shared_count());
  for_each_elimination([&](auto unknowns, int first, const Elimination& parts, Share& share) {
    add_product(-1, parts.follow, gather(shared, unknowns, share.local), &inner[first]);
  });

  std::ranges::copy(inner, vector.subspan(shared.size()).begin());
}

} // namespace thermovem
