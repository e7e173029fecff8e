#include "solvers/linear/condensed_system.hpp"

#include "framework/assembly/footprint.hpp"
#include "framework/dense/matrix_vector.hpp"
#include "framework/support/memory.hpp"
#include "framework/support/parallel.hpp"
#include "solvers/linear/sparsity.hpp"

#include <cmath>
#include <numeric>
#include <utility>

namespace thermovem {
namespace {

bool is_symmetric(View a) {
  for (int i = 0; i < a.rows; ++i) {
    for (int j = 0; j < i; ++j) {
      const double difference = a[i][j] - a[j][i];
      if (difference * difference > 1e-20 * std::abs(a[i][i] * a[j][j])) {
        return false;
      }
    }
  }
  return true;
}

/// From the unknowns in each half of the cells, and in all. Zeros if a second thread would not pay.
std::array<std::int64_t, 2> half_ends(std::int64_t first, std::int64_t second, std::int64_t all) {
  const std::int64_t border = all - first - second;
  if (all < 4000 || std::min(first, second) < all / 8 || border == 0 ||
      border * border > 100 * all) {
    return {};
  }
  return {first, first + second};
}

} // namespace

CondensedSystem::CondensedSystem(const Discretisation& discretisation,
                                 std::vector<Subspace> subspaces, const LinearSolver& solver)
    : discretisation_(discretisation), subspaces_(std::move(subspaces)),
      factors_(solver.make_factorisation()), scratch_(discretisation.threads()),
      shares_(std::min(2, discretisation.threads())) {
  number_unknowns();
  list_cell_unknowns();
  std::vector<std::span<const int>> blocks;
  for (const int cell : discretisation.domain().own_cells) {
    blocks.push_back(unknowns_of(cell).first(cells_[cell].shared));
  }
  build_pattern(shared_count_, blocks, matrix_);
  for (const Subspace& subspace : subspaces_) {
    matrix_.saddle_point = matrix_.saddle_point || subspace.is_multiplier;
  }
  for (Scratch& scratch : scratch_) {
    scratch.space.parts.resize(subspaces_.size());
    scratch.column_of.assign(count_, -1);
  }
  vector_.resize(count_);
}

/// Calls visit(the cell's degree of freedom, term).
template <class Visit>
void CondensedSystem::for_each_term(int cell, const Subspace& subspace, Visit visit) const {
  const DofMap& map = discretisation_.dofs(subspace.field);
  const std::span<const int> dofs = map.of_cell(cell);
  for (int local = 0; local < std::ssize(dofs); ++local) {
    for (const Subspace::Term& term : subspace.row(dofs[local] - map.first())) {
      visit(local, term);
    }
  }
}

/// The shared unknowns come in the order of nested dissection, and then the inner ones by cell.
void CondensedSystem::number_unknowns() {
  const CellTree& tree = discretisation_.domain().tree;
  std::vector<int> offsets;
  for (const Subspace& subspace : subspaces_) {
    offsets.push_back(count_);
    count_ += subspace.count;
    shared_count_ += subspace.shared_count;
  }
  std::vector<std::array<int, 2>> spans(count_, {-1, -1});
  std::vector<int> numbers(count_);
  int next_inner = shared_count_;
  for (int place = 0; place < std::ssize(tree.cells()); ++place) {
    for (std::size_t s = 0; s < subspaces_.size(); ++s) {
      for_each_term(tree.cells()[place], subspaces_[s], [&](int, const Subspace::Term& term) {
        auto& span = spans[offsets[s] + term.unknown];
        if (span[0] < 0 && term.unknown >= subspaces_[s].shared_count) {
          numbers[offsets[s] + term.unknown] = next_inner++;
        }
        span = {span[0] < 0 ? place : span[0], place};
      });
    }
  }
  // Ties are broken by the cells, which keeps the unknowns of one vertex or edge together.
  std::vector<std::array<int, 4>> keys;
  keys.reserve(shared_count_);
  for (std::size_t s = 0; s < subspaces_.size(); ++s) {
    for (int unknown = offsets[s]; unknown < offsets[s] + subspaces_[s].shared_count; ++unknown) {
      const auto [first, last] = spans[unknown];
      keys.push_back({tree.elimination_rank(first, last), first, last, unknown});
    }
  }
  std::sort(keys.begin(), keys.end());
  for (int number = 0; number < shared_count_; ++number) {
    numbers[keys[number].back()] = number;
  }
  if (discretisation_.threads() > 1) {
    matrix_.half_ends = half_ends(
        std::ranges::count_if(keys, [&](const auto& key) { return key[2] < tree.middle(); }),
        std::ranges::count_if(keys, [&](const auto& key) { return key[1] >= tree.middle(); }),
        shared_count_);
  }
  for (std::size_t s = 0; s < subspaces_.size(); ++s) {
    for (Subspace::Term& term : subspaces_[s].terms) {
      term.unknown = numbers[offsets[s] + term.unknown];
    }
  }
}

void CondensedSystem::list_cell_unknowns() {
  cells_.resize(discretisation_.mesh().cell_count());
  std::vector<int> seen_in(count_, -1);
  std::size_t numbers = 0;
  for (const int cell : discretisation_.domain().own_cells) {
    CellEntry& entry = cells_[cell] = {cell_unknowns_.size(), numbers, 0, 0};
    for (const Subspace& subspace : subspaces_) {
      for_each_term(cell, subspace, [&](int, const Subspace::Term& term) {
        if (std::exchange(seen_in[term.unknown], cell) != cell) {
          cell_unknowns_.push_back(term.unknown);
          ++(term.unknown < shared_count_ ? entry.shared : entry.inner);
        }
      });
    }
    std::sort(cell_unknowns_.end() - entry.shared - entry.inner, cell_unknowns_.end());
    numbers += entry.inner * (entry.inner + 2 * entry.shared);
  }
  eliminations_.resize(numbers);
}

std::span<const int> CondensedSystem::unknowns_of(int cell) const {
  const CellEntry& entry = cells_[cell];
  return std::span(cell_unknowns_).subspan(entry.first_unknown, entry.shared + entry.inner);
}

CondensedSystem::Elimination CondensedSystem::elimination(int cell) {
  const auto [first_unknown, first_number, shared, inner] = cells_[cell];
  double* numbers = eliminations_.data() + first_number;
  return {{numbers, inner, inner, inner},
          {numbers + inner * inner, inner, shared, shared},
          {numbers + inner * (inner + shared), inner, shared, shared}};
}

const CellSpace& CondensedSystem::space(int cell, int thread) {
  Scratch& scratch = scratch_[thread];
  for (const int unknown : unknowns_of(cell)) {
    scratch.column_of[unknown] = -1;
  }
  int& size = scratch.space.size = 0;
  for (std::size_t s = 0; s < subspaces_.size(); ++s) {
    CellSpace::Part& part = scratch.space.parts[s];
    part.field = subspaces_[s].field;
    part.first = size;
    for_each_term(cell, subspaces_[s], [&](int, const Subspace::Term& term) {
      int& column = scratch.column_of[term.unknown];
      column = column < 0 ? size++ : column;
    });
    part.basis.reset(static_cast<int>(discretisation_.dofs(part.field).of_cell(cell).size()),
                     size - part.first);
    for_each_term(cell, subspaces_[s], [&](int local, const Subspace::Term& term) {
      part.basis[local][scratch.column_of[term.unknown] - part.first] += term.factor;
    });
  }
  return scratch.space;
}

void CondensedSystem::receive(int cell, View matrix, int thread) {
  Scratch& scratch = scratch_[thread];
  const std::span<const int> unknowns = unknowns_of(cell);
  scratch.places.clear();
  for (const int unknown : unknowns) {
    scratch.places.push_back(scratch.column_of[unknown]);
  }
  Matrix& sorted = scratch.permuted;
  sorted.resize(matrix.rows, matrix.rows);
  for (int i = 0; i < matrix.rows; ++i) {
    for (int j = 0; j < matrix.rows; ++j) {
      sorted[i][j] = matrix[scratch.places[i]][scratch.places[j]];
    }
  }
  if (symmetric_ && !is_symmetric(sorted)) {
    symmetric_ = false;
  }

  const int shared = cells_[cell].shared;
  if (const int inner = cells_[cell].inner; inner > 0) {
    const Elimination parts = elimination(cell);
    invert(sorted.row_range(shared, inner).column_range(shared, inner), parts.inverse);
    multiply(parts.inverse, sorted.row_range(shared, inner).column_range(0, shared), parts.follow);
    for (int i = 0; i < inner; ++i) {
      for (int j = 0; j < shared; ++j) {
        parts.push[i][j] = -sorted[j][shared + i];
      }
    }
    multiply_add(transposed(parts.push), parts.follow, sorted);
  }
  scatter(unknowns.first(shared), sorted, scratch.places);
}

void CondensedSystem::scatter(std::span<const int> unknowns, View matrix,
                              std::vector<int>& places) {
  std::ranges::fill(places, 0);
  for (std::size_t i = 0; i < unknowns.size(); ++i) {
    const std::int64_t start = matrix_.row_start[unknowns[i]];
    const int length = static_cast<int>(matrix_.row_start[unknowns[i] + 1] - start);
    const std::int64_t* columns = &matrix_.columns[start];
    double* values = &matrix_.values[start];
    const double* row = matrix[static_cast<int>(i)];
    int place = 0;
    for (std::size_t j = 0; j < unknowns.size(); ++j, ++place) {
      // Most rows have the pattern of the row before.
      if (places[j] < length && columns[places[j]] == unknowns[j]) {
        place = places[j];
      } else {
        while (columns[place] != unknowns[j]) {
          ++place;
        }
        places[j] = place;
      }
      values[place] += row[j];
    }
  }
}

void CondensedSystem::assemble(Assembler& assembler, std::span<const int> physics,
                               const Trial& trial, const State& state) {
  matrix_.values.assign(matrix_.columns.size(), 0);
  symmetric_ = true;
  assembler.jacobian(physics, trial, state, *this);
  std::array unsymmetric{symmetric_ ? 0.0 : 1.0};
  discretisation_.team().max(unsymmetric);
  matrix_.symmetric = unsymmetric[0] == 0;
}

bool CondensedSystem::factorise() {
  const double bytes = factor_bytes(static_cast<double>(matrix_.values.size()),
                                    discretisation_.mesh().cell_count(), matrix_.symmetric);
  // Halves are copied out of the matrix, and LU's factors are copied once more.
  if (bytes > factor_bytes_ && !has_memory(2.5 * bytes - factor_bytes_)) {
    matrix_.half_ends = {};
  }
  discretisation_.team().together([&] {
    require_memory(bytes - std::exchange(factor_bytes_, bytes),
                   "factorising " + std::to_string(size()) + " equations");
  });
  const bool regular = shared_count_ == 0 || factors_->factorise(matrix_);
  matrix_.values = std::vector<double>();
  return regular;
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
  for (const Subspace& subspace : subspaces_) {
    if (subspace.field == field) {
      restrict(subspace, residual);
    }
  }
  return std::sqrt(std::inner_product(vector_.begin(), vector_.end(), vector_.begin(), 0.0));
}

/// Calls visit(a cell's shared unknowns, its first inner one, its elimination, its Share).
template <class Visit> void CondensedSystem::for_each_elimination(Visit visit) {
  const std::span<const int> cells = discretisation_.domain().own_cells;
  const auto visit_cells = [&](int first, int end, int number) {
    for (const int cell : cells.subspan(first, end - first)) {
      if (const int shared = cells_[cell].shared; cells_[cell].inner > 0) {
        const std::span<const int> unknowns = unknowns_of(cell);
        visit(unknowns.first(shared), unknowns[shared] - shared_count_, elimination(cell),
              shares_[number]);
      }
    }
  };
  for_each_share(static_cast<int>(cells.size()), static_cast<int>(shares_.size()), visit_cells);
}

void CondensedSystem::solve(std::span<const double> residual, std::span<double> step) {
  const Team& team = discretisation_.team();
  const std::span<double> shared = std::span(vector_).first(shared_count_);
  const std::span<double> inner = std::span(vector_).subspan(shared_count_);
  std::ranges::fill(vector_, 0);
  for (const Subspace& subspace : subspaces_) {
    restrict(subspace, residual);
  }

  // Each member of the team eliminates its own cells' inner unknowns, and later recovers them.
  std::vector<double> solved(inner.size());
  for (Share& share : shares_) {
    share.pushed.assign(inner.empty() ? 0 : shared.size(), 0);
  }
  for_each_elimination([&](auto unknowns, int first, const Elimination& parts, Share& share) {
    add_product(1, parts.inverse, &inner[first], &solved[first]);
    share.local.resize(1, parts.push.columns);
    combine_rows(&solved[first], parts.push, share.local.data);
    for (std::size_t i = 0; i < unknowns.size(); ++i) {
      share.pushed[unknowns[i]] += share.local.data[i];
    }
  });
  std::vector<double>& pushed = shares_[0].pushed;
  for (const Share& share : std::span(shares_).subspan(1)) {
    std::ranges::transform(share.pushed, pushed, pushed.begin(), std::plus());
  }
  team.sum(pushed);
  std::ranges::transform(pushed, shared, shared.begin(), std::plus());
  if (!shared.empty()) {
    factors_->solve(shared);
  }
  for_each_elimination([&](auto unknowns, int first, const Elimination& parts, Share& share) {
    add_product(-1, parts.follow, gather(shared, unknowns, share.local), &solved[first]);
  });
  team.sum(solved);
  std::ranges::copy(solved, inner.begin());

  for (const Subspace& subspace : subspaces_) {
    expand(subspace, step);
  }
}

} // namespace thermovem
