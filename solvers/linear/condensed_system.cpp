#include "solvers/linear/condensed_system.hpp"

#include "framework/support/memory.hpp"
#include "framework/support/parallel.hpp"
#include "solvers/linear/footprint.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace thermovem {
namespace {

/// Mirrored entries that differ by less than 1e-10 of their diagonal entries differ by round-off.
constexpr double squared_symmetry_tolerance = 1e-20;
/// The memory that factorising by halves takes, over that of the factors: the halves are copied out
/// of the matrix, and LU's factors are copied once more.
constexpr double memory_ratio_of_halves = 2.5;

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

std::vector<std::span<const int>> shared_by_cell(const Numbering& numbering, const AnyMesh& mesh) {
  std::vector<std::span<const int>> lists(mesh.cell_count());
  for (int cell = 0; cell < mesh.cell_count(); ++cell) {
    lists[cell] = numbering.shared_of(cell);
  }
  return lists;
}

} // namespace

CondensedSystem::CondensedSystem(const Discretisation& discretisation, const CellTree& tree,
                                 std::vector<Subspace> subspaces, const LinearSolver& solver)
    : discretisation_(discretisation), numbering_(discretisation, tree, std::move(subspaces)),
      condensation_(discretisation, numbering_),
      assembly_(discretisation.mesh(), shared_by_cell(numbering_, discretisation.mesh()), size(),
                discretisation.threads()),
      factors_(solver, discretisation.team(), assembly_.matrix()),
      scratch_(discretisation.threads()), vector_(numbering_.count()) {
  assembly_.matrix().half_ends = numbering_.half_ends();
  assembly_.matrix().saddle_point =
      std::ranges::any_of(numbering_.subspaces(), &Subspace::is_multiplier);
  for (Scratch& scratch : scratch_) {
    scratch.space.parts.resize(numbering_.subspaces().size());
    scratch.column_of.assign(numbering_.count(), -1);
  }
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
  for (int i = 0; i < matrix.rows; ++i) {
    for (int j = 0; j < matrix.rows; ++j) {
      sorted[i][j] = matrix[scratch.columns[i]][scratch.columns[j]];
    }
  }
  if (symmetric_ && !is_symmetric(sorted)) {
    symmetric_ = false;
  }
  condensation_.condense(cell, sorted);
  assembly_.add(cell, sorted, thread);
}

void CondensedSystem::assemble(Assembler& assembler, std::span<const int> physics,
                               const Trial& trial, const State& state) {
  assembly_.start();
  symmetric_ = true;
  assembler.jacobian(physics, trial, state, *this);
  assembly_.finish();
  std::array unsymmetric{symmetric_ ? 0.0 : 1.0};
  discretisation_.team().max(unsymmetric);
  assembly_.matrix().symmetric = unsymmetric[0] == 0;
}

bool CondensedSystem::factorise() {
  SparseMatrix& matrix = assembly_.matrix();
  const double bytes = factor_bytes(static_cast<double>(matrix.values.size()),
                                    discretisation_.mesh().cell_count(), matrix.symmetric);
  if (bytes > factor_bytes_ && !has_memory(memory_ratio_of_halves * bytes - factor_bytes_)) {
    matrix.half_ends = {};
  }
  discretisation_.team().together([&] {
    require_memory(bytes - std::exchange(factor_bytes_, bytes),
                   "factorising " + std::to_string(size()) + " equations");
  });
  return factors_.factorise();
}

void CondensedSystem::restrict(const Subspace& subspace, std::span<const double> residual) {
  const DofMap& map = discretisation_.dofs(subspace.field);
  for (int dof = map.first(); dof < map.end(); ++dof) {
    for (const Subspace::Term& term : subspace.row(dof - map.first())) {
      vector_[term.unknown] -= term.factor * residual[dof];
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
}

double CondensedSystem::unbalanced(int field, std::span<const double> residual) {
  std::ranges::fill(vector_, 0);
  for (const Subspace& subspace : numbering_.subspaces()) {
    if (subspace.field == field) {
      restrict(subspace, residual);
    }
  }
  return std::sqrt(std::inner_product(vector_.begin(), vector_.end(), vector_.begin(), 0.0));
}

bool CondensedSystem::solve(std::span<const double> residual, std::span<double> step) {
  std::ranges::fill(vector_, 0);
  for (const Subspace& subspace : numbering_.subspaces()) {
    restrict(subspace, residual);
  }
  std::vector<double> inner = condensation_.eliminate(vector_);
  if (!factors_.solve(std::span(vector_).first(size()))) {
    return false;
  }
  condensation_.recover(std::move(inner), vector_);
  for (const Subspace& subspace : numbering_.subspaces()) {
    expand(subspace, step);
  }
  return true;
}

} // namespace thermovem
