#include "solvers/linear/condensed_system.hpp"

#include "framework/support/parallel.hpp"
#include "framework/support/team.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace thermovem {
namespace {

/// Mirrored entries that differ by less than 1e-10 of their diagonal entries differ by round-off.
constexpr double squared_symmetry_tolerance = 1e-20;

bool is_symmetric(View a) {
  for (int i = 0; i < a.rows; ++i) {
    for (int j = 0; j < i; ++j) {
      const double difference = a[i][j] - a[j][i];
      if (difference * difference > squared_symmetry_tolerance * std::abs(a[i][i] * a[j][j])) {
        return false;
      }
    }
  }
  return true;
}

} // namespace

CondensedSystem::CondensedSystem(const Discretisation& discretisation, const CellTree& tree,
                                 std::vector<Subspace> subspaces, bool transposed)
    : discretisation_(discretisation), numbering_(discretisation, tree, std::move(subspaces)),
      condensation_(discretisation, numbering_), shape_{numbering_.halo(),
                                                        numbering_.shared_lists(),
                                                        {},
                                                        std::ranges::any_of(
                                                            numbering_.subspaces(),
                                                            &Subspace::is_multiplier),
                                                        numbering_.half_ends()},
      transposed_(transposed), scratch_(discretisation.threads()), vector_(numbering_.count()) {
  shape_.fill = tree.fill(shape_.unknowns, size());
  for (Scratch& scratch : scratch_) {
    scratch.space.parts.resize(numbering_.subspaces().size());
    scratch.column_of.assign(numbering_.count(), -1);
  }
}

CellCounts CondensedSystem::counts() const {
  CellCounts counts;
  for (const std::span<const int> list : shape_.unknowns) {
    counts.cells += list.empty() ? 0 : 1;
    counts.entries += static_cast<double>(list.size() * list.size());
  }
  return counts;
}

const CellSpace& CondensedSystem::space(int cell, int thread) {
  Scratch& scratch = scratch_[thread];
  for (const int unknown : numbering_.of_cell(cell)) {
    scratch.column_of[unknown] = -1;
  }
  const std::vector<Subspace>& subspaces = numbering_.subspaces();
  int& size = scratch.space.size = 0;
  for (std::size_t s = 0; s < subspaces.size(); ++s) {
    CellSpace::Part& part = scratch.space.parts[s];
    part.field = subspaces[s].field;
    part.first = size;
    numbering_.for_each_term(cell, subspaces[s], [&](int, const Subspace::Term& term) {
      int& column = scratch.column_of[term.unknown];
      column = column < 0 ? size++ : column;
    });
    part.basis.reset(static_cast<int>(discretisation_.dofs(part.field).with_ghosts(cell).size()),
                     size - part.first);
    numbering_.for_each_term(cell, subspaces[s], [&](int local, const Subspace::Term& term) {
      part.basis[local][scratch.column_of[term.unknown] - part.first] += term.factor;
    });
  }
  return scratch.space;
}

void CondensedSystem::receive(int cell, View matrix, int thread) {
  Scratch& scratch = scratch_[thread];
  scratch.columns.clear();
  for (const int unknown : numbering_.of_cell(cell)) {
    scratch.columns.push_back(scratch.column_of[unknown]);
  }
  assert(matrix.rows == std::ssize(scratch.columns) && matrix.columns == matrix.rows);
  Matrix& sorted = scratch.sorted;
  sorted.resize(matrix.rows, matrix.rows);
  const LeftFactor from(matrix, transposed_);
  for (int i = 0; i < matrix.rows; ++i) {
    const double* row = from.data + std::ptrdiff_t{scratch.columns[i]} * from.row_step;
    for (int j = 0; j < matrix.rows; ++j) {
      sorted[i][j] = row[std::ptrdiff_t{scratch.columns[j]} * from.column_step];
    }
  }
  if (symmetric_ && !is_symmetric(sorted)) {
    symmetric_ = false;
  }
  condensation_.condense(cell, sorted);
  solver->add(cell, sorted, thread);
}

void CondensedSystem::assemble(Assembler& assembler, std::span<const int> physics,
                               const Trial& trial, const State& state) {
  solver->start();
  symmetric_ = true;
  assembler.jacobian(physics, trial, state, *this);
}

bool CondensedSystem::factorise() {
  std::array unsymmetric{symmetric_ ? 0.0 : 1.0};
  discretisation_.team().max(unsymmetric);
  return solver->factorise(unsymmetric[0] == 0);
}

void CondensedSystem::restrict(const Subspace& subspace, std::span<const double> residual) {
  const Space& space = discretisation_.space(subspace.field);
  const std::span<const double> own = space.part(residual);
  for (const auto [first, end] : space.halo().own_runs()) {
    for (int row = first; row < end; ++row) {
      for (const Subspace::Term& term : subspace.row(row)) {
        vector_[term.unknown] -= term.factor * own[row];
      }
    }
  }
}

void CondensedSystem::expand(const Subspace& subspace, std::span<double> step) const {
  const DofMap& map = discretisation_.dofs(subspace.field);
  const auto expand_rows = [&](int first, int end, int /*share*/) {
    for (int row = first; row < end; ++row) {
      double sum = 0;
      for (const Subspace::Term& term : subspace.row(row)) {
        sum += term.factor * vector_[term.unknown];
      }
      step[map.first() + row] = sum;
    }
  };
  for_each_share(map.end() - map.first(), discretisation_.threads(), expand_rows);
  discretisation_.space(subspace.field).spread(step);
}

double CondensedSystem::unbalanced(int field, std::span<const double> residual) {
  std::ranges::fill(vector_, 0);
  for (const Subspace& subspace : numbering_.subspaces()) {
    if (subspace.field == field) {
      restrict(subspace, residual);
    }
  }
  const Halo& halo = numbering_.halo();
  halo.sum(std::span(vector_).first(size()));
  const double shared = halo.own_sum(size(), [&](int i) { return vector_[i] * vector_[i]; });
  const auto inner = vector_.begin() + size();
  return std::sqrt(sum_over(halo.team(), std::inner_product(inner, vector_.end(), inner, shared)));
}

bool CondensedSystem::solve(std::span<const double> residual, std::span<double> step) {
  std::ranges::fill(vector_, 0);
  for (const Subspace& subspace : numbering_.subspaces()) {
    restrict(subspace, residual);
  }
  std::vector<double> inner = condensation_.eliminate(vector_);
  numbering_.halo().sum(std::span(vector_).first(size()));
  if (!solver->solve(std::span(vector_).first(size()))) {
    return false;
  }
  condensation_.recover(std::move(inner), vector_);
  for (const Subspace& subspace : numbering_.subspaces()) {
    expand(subspace, step);
  }
  return true;
}

} // namespace thermovem
