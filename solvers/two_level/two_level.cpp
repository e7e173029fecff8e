#include "solvers/two_level/two_level.hpp"

#include "framework/support/team.hpp"
#include "solvers/linear/vectors.hpp"

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <utility>

namespace thermovem {
namespace {

/// The smoother's diagonal is enlarged by this share. Without it, ILU is unstable on tetrahedra.
constexpr double diagonal_shift = 0.05;
/// The circulations need more, since they are not independent and their matrix is singular.
constexpr double circulation_shift = 0.3;
/// Where convection dominates, a diagonal entry is raised to this share of the length of its row.
constexpr double least_diagonal_share = 0.4;
/// What a cautious cycle adds to both.
constexpr double cautious_shift = 0.5;

Level side_by_side(const Level& first, const Level& second) {
  Level both;
  both.size = first.size + second.size;
  for (int cell = 0; cell < first.unknowns.size(); ++cell) {
    std::vector<int> list(first.unknowns[cell].begin(), first.unknowns[cell].end());
    for (const int unknown : second.unknowns[cell]) {
      list.push_back(first.size + unknown);
    }
    both.unknowns.add(list);
  }
  return both;
}

} // namespace

TwoLevel::TwoLevel(const Discretisation& discretisation, const CellTree& tree,
                   const Numbering& numbering, CoarseSpace coarse, const LinearSolver& solver,
                   double coarse_error, bool cautious)
    : numbering_(numbering), threads_(discretisation.threads()), cautious_(cautious),
      coarse_(std::move(coarse)), smoothed_(numbering, discretisation.mesh(), tree, coarse_),
      coarse_solver_(discretisation,
                     {*coarse_.halo,
                      coarse_.lists(),
                      coarse_.fill,
                      on_any(discretisation.team(), !coarse_.links.empty()),
                      {}},
                     solver, coarse_error),
      both_(side_by_side(smoothed_, coarse_)),
      rows_(both_.lists(), smoothed_.size, both_.size, threads_),
      smoother_(rows_, tree, smoothed_.reaches, threads_), jumps_(discretisation.mesh(), numbering),
      scratch_(threads_), work_(both_.size) {
  for (Scratch& scratch : scratch_) {
    scratch.column_of.resize(both_.size);
  }
}

void TwoLevel::start() {
  rows_.start();
  coarse_solver_.start();
}

void TwoLevel::add(int cell, View matrix, int thread) {
  auto& [column_of, weights, product, turned] = scratch_[thread];
  const std::span<const int> unknowns = numbering_.shared_of(cell);
  const std::span<const int> columns = both_.unknowns[cell];
  const int size = static_cast<int>(unknowns.size());
  const int count = static_cast<int>(columns.size());
  for (int j = 0; j < count; ++j) {
    column_of[columns[j]] = j;
  }
  weights.clear();
  jumps_.add(cell, matrix);
  for (int i = 0; i < size; ++i) {
    for (const Subspace::Term& term : smoothed_.prolongation[unknowns[i]]) {
      weights.push_back({i, column_of[term.unknown], term.factor});
    }
    for (const Subspace::Term& term : coarse_.prolongation[unknowns[i]]) {
      weights.push_back({i, column_of[smoothed_.size + term.unknown], term.factor});
    }
  }
  // Sets the product to W^T a, with some spare columns.
  const auto weigh_rows = [&weights = weights, &product = product, count](View a) {
    product.reset(count, a.columns + PackedRows::lanes - 1);
    for (const Weight& weight : weights) {
      const double* from = a[weight.unknown];
      double* to = product[weight.column];
#pragma omp simd
      for (int j = 0; j < a.columns; ++j) {
        to[j] += weight.factor * from[j];
      }
    }
  };
  const auto turn = [&turned = turned](View a) {
    turned.resize(a.columns, a.rows);
    for (int i = 0; i < a.rows; ++i) {
      for (int j = 0; j < a.columns; ++j) {
        turned[j][i] = a[i][j];
      }
    }
  };
  weigh_rows(matrix.corner(size, size));
  turn(product.corner(count, size));
  weigh_rows(turned); // The transpose of W^T A W.
  rows_.add(cell, product, thread);
  const int coarse = static_cast<int>(coarse_.unknowns[cell].size());
  turn(product.row_range(count - coarse, coarse).column_range(count - coarse, coarse));
  coarse_solver_.add(cell, turned, thread);
}

bool TwoLevel::factorise(bool symmetric) {
  if (!coarse_solver_.factorise(symmetric)) {
    return false;
  }
  if (coarse_.halo->is_divided()) {
    leaks_ = LeakCheck(coarse_.links, coarse_solver_.matrix());
  } else {
    constraint_ = ConstraintTree(coarse_.links, coarse_solver_.matrix());
  }
  complete_diagonal();
  const auto shift = [&](int unknown) {
    return (smoothed_.is_circulation[unknown] ? circulation_shift : diagonal_shift) +
           (cautious_ ? cautious_shift : 0);
  };
  return !on_any(numbering_.halo().team(),
                 !smoother_.factorise({shift, least_diagonal_share, smoothed_.fields}));
}

void TwoLevel::complete_diagonal() {
  const auto column_of = [&](int unknown) -> std::pair<PackedRows::Pack&, int> {
    const PackedRows::Group& group = rows_.group_of(unknown);
    return {rows_.values(group)[group.diagonal + unknown - group.first], unknown - group.first};
  };
  std::vector<double> own(smoothed_.size);
  for (int unknown = 0; unknown < smoothed_.size; ++unknown) {
    const auto [column, lane] = column_of(unknown);
    own[unknown] = std::abs(column[lane]) + DBL_MIN;
  }
  std::vector<double> all = own;
  smoothed_.halo->sum(all);
  shares_.clear();
  for (int unknown = 0; unknown < smoothed_.size; ++unknown) {
    if (own[unknown] < all[unknown]) {
      const auto [column, lane] = column_of(unknown);
      column[lane] = static_cast<float>(all[unknown]);
      shares_.emplace_back(unknown, own[unknown] / all[unknown]);
    }
  }
}

bool TwoLevel::solve_coarse(std::span<double> coarse) {
  if (!coarse_.halo->is_divided()) {
    const std::vector<double> prepared = constraint_.prepare(coarse);
    const bool is_solved = coarse_solver_.solve(coarse);
    constraint_.complete(prepared, coarse);
    return is_solved;
  }
  std::vector<double> mending(coarse.begin(), coarse.end());
  if (!coarse_solver_.solve(coarse)) {
    return false;
  }
  if (!leaks_.finds_leaks(coarse_.halo->team(), coarse, mending)) {
    return true;
  }
  const bool is_solved = coarse_solver_.solve(mending);
  thermovem::add(1, mending, coarse);
  return is_solved;
}

bool TwoLevel::solve(std::span<double> vector) {
  std::ranges::fill(work_, 0);
  const std::span<double> smoothed = std::span(work_).first(smoothed_.size);
  const std::span<double> coarse = std::span(work_).last(coarse_.size);
  for (int unknown = 0; unknown < std::ssize(vector); ++unknown) {
    vector[unknown] = numbering_.halo().owns(unknown) ? vector[unknown] : 0;
  }
  smoothed_.restriction.add_product(vector, smoothed, threads_);
  coarse_.restriction.add_product(vector, coarse, threads_);
  coarse_.halo->sum(coarse);
  if (!solve_coarse(coarse)) {
    return false;
  }
  smoother_.subtract_given(work_);
  smoothed_.halo->sum(smoothed);
  smoother_.solve(smoothed);
  for (const auto& [unknown, share] : shares_) {
    smoothed[unknown] *= share;
  }
  smoothed_.halo->sum(smoothed);
  std::ranges::fill(vector, 0);
  smoothed_.prolongation.add_product(smoothed, vector, threads_);
  coarse_.prolongation.add_product(coarse, vector, threads_);
  return true;
}

} // namespace thermovem
