// Numbers the unknowns of some subspaces as those of one linear system, and lists each cell's.
//
// The shared unknowns come first, in the order of nested dissection. The inner ones, which belong
// to one cell each, follow cell by cell. A cell's multiplier has a zero on the diagonal, so it
// waits until a flux has been eliminated that fills it, and no pivoting is needed.
//
// A member of a team has only the unknowns of its own cells.
#pragma once

#include "framework/assembly/discretisation.hpp"
#include "framework/kernel/dofs/subspace.hpp"
#include "solvers/linear/cell_tree.hpp"

#include <array>
#include <cstdint>
#include <optional>

namespace thermovem {

/// A flux through a face, between the multipliers of the cells on its two sides.
struct FluxLink {
  int flux;
  std::array<int, 2> multipliers; ///< -1 for the outside, or for a multiplier that is held.
  double area;                    ///< The flow from the first to the second is area * flux.
  int field, facet;
};

/// Space::basis, with only the unknowns of this process's own cells.
Subspace own_basis(const Discretisation& discretisation, int field, bool saddle_point);

class Numbering {
public:
  /// The subspaces are those of own_basis().
  Numbering(const Discretisation& discretisation, const CellTree& tree,
            std::vector<Subspace> subspaces);
  Numbering(const Numbering&) = delete;
  Numbering& operator=(const Numbering&) = delete;

  /// Their terms name the unknowns by their new numbers.
  [[nodiscard]] const std::vector<Subspace>& subspaces() const { return subspaces_; }
  /// The new number of a subspace's shared unknown.
  [[nodiscard]] int number(int subspace, int unknown) const {
    return numbers_[offsets_[subspace] + unknown];
  }
  [[nodiscard]] const std::vector<FluxLink>& links() const { return links_; }
  [[nodiscard]] int count() const { return count_; }
  [[nodiscard]] int shared_count() const { return shared_count_; }
  /// Of the shared unknowns.
  [[nodiscard]] const Halo& halo() const { return *halo_; }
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
  /// Those of every cell.
  [[nodiscard]] CellLists shared_lists() const;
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

  /// Gives the inner unknowns their numbers, and the shared ones those of offsets_ for now.
  std::vector<CellTree::Reach> number_inner(const CellTree& tree);
  void find_links();
  void number_shared(const CellTree& tree, std::vector<CellTree::Reach> reaches);
  void list_by_cell();
  void connect();

  const Discretisation& discretisation_;
  std::vector<Subspace> subspaces_;
  std::vector<int> offsets_; ///< Of each subspace, in numbers_.
  std::vector<int> numbers_;
  std::vector<FluxLink> links_;
  int count_ = 0, shared_count_ = 0;
  std::array<std::int64_t, 2> half_ends_{};
  std::vector<CellList> lists_;
  std::vector<int> listed_;
  std::optional<Halo> halo_;
};

} // namespace thermovem
