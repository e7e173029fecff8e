// Numbers the unknowns of some subspaces as those of one linear system, and lists each cell's.
//
// The shared unknowns come first, in the order of nested dissection. The inner ones, which belong
// to one cell each, follow cell by cell.
#pragma once

#include "framework/assembly/discretisation.hpp"
#include "framework/kernel/dofs/subspace.hpp"
#include "solvers/linear/cell_tree.hpp"

#include <array>
#include <cstdint>

namespace thermovem {

class Numbering {
public:
  Numbering(const Discretisation& discretisation, const CellTree& tree,
            std::vector<Subspace> subspaces);

  /// Their terms name the unknowns by their new numbers.
  [[nodiscard]] const std::vector<Subspace>& subspaces() const { return subspaces_; }
  [[nodiscard]] int count() const { return count_; }
  [[nodiscard]] int shared_count() const { return shared_count_; }
  /// See SparseMatrix::half_ends.
  [[nodiscard]] std::array<std::int64_t, 2> half_ends() const { return half_ends_; }

  /// The unknowns of one of this process's cells, sorted, so that the shared ones come first.
  [[nodiscard]] std::span<const int> of_cell(int cell) const {
    const CellList& list = lists_[cell];
    return {listed_.data() + list.first, static_cast<std::size_t>(list.shared + list.inner)};
  }
  [[nodiscard]] std::span<const int> shared_of(int cell) const {
    return of_cell(cell).first(lists_[cell].shared);
  }
  /// These are consecutive numbers.
  [[nodiscard]] std::span<const int> inner_of(int cell) const {
    return of_cell(cell).subspan(lists_[cell].shared);
  }

  /// Calls visit(the cell's degree of freedom, term) for the subspace's terms in the cell.
  template <class Visit> void for_each_term(int cell, const Subspace& subspace, Visit visit) const {
    const DofMap& map = discretisation_.dofs(subspace.field);
    const std::span<const int> dofs = map.with_ghosts(cell);
    for (int local = 0; local < std::ssize(dofs); ++local) {
      for (const Subspace::Term& term : subspace.row(dofs[local] - map.first())) {
        visit(local, term);
      }
    }
  }

private:
  struct CellList {
    std::size_t first = 0; ///< In listed_.
    int shared = 0, inner = 0;
  };

  void renumber(const CellTree& tree);
  void list_by_cell();

  const Discretisation& discretisation_;
  std::vector<Subspace> subspaces_;
  int count_ = 0, shared_count_ = 0;
  std::array<std::int64_t, 2> half_ends_{};
  std::vector<CellList> lists_;
  std::vector<int> listed_;
};

} // namespace thermovem
