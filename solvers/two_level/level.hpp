// A space inside that of a system's unknowns: the coarse level, or that of the smoother.
#pragma once

#include "solvers/linear/numbering.hpp"

namespace thermovem {

/// A sparse matrix by rows.
struct Transfer {
  std::vector<int> start{0};
  std::vector<Subspace::Term> terms;

  /// From its entries in any order. Each is a row, and a term of it.
  static Transfer from(int rows, std::span<const std::pair<int, Subspace::Term>> entries);

  [[nodiscard]] int size() const { return static_cast<int>(start.size()) - 1; }
  [[nodiscard]] std::span<const Subspace::Term> operator[](int row) const {
    return {terms.data() + start[row], terms.data() + start[row + 1]};
  }
  /// y += this x
  void add_product(std::span<const double> x, std::span<double> y, int threads) const;
};

struct Level {
  int size = 0;
  Transfer prolongation; ///< Each of the system's unknowns, as a combination of the level's.
  Transfer restriction;  ///< Its transpose.
  IndexLists unknowns;   ///< Those of each cell, sorted.
  std::optional<Halo> halo;

  [[nodiscard]] CellLists lists() const;
  /// Of all its cells' matrices.
  [[nodiscard]] double entries() const;
};

/// The space of order 1, in the system's own order of elimination.
struct CoarseSpace : Level {
  /// `levels` has one for each of the numbering's subspaces. The `whole_cells` keep their full
  /// order.
  CoarseSpace(const Numbering& numbering, std::span<const CoarseLevel> levels,
              std::span<const int> whole_cells, const CellTree& tree);

  std::vector<FluxLink> links;  ///< In its own unknowns.
  std::vector<double> is_whole; ///< For each of the system's unknowns: 1 if such a cell has it.
  CellTree::Fill fill;
};

/// The changes that keep the constraint by themselves, and so need no multiplier: each unknown that
/// is not a flux, and the circulation round each edge of the mesh, which is one flow through all
/// the faces that meet there. They are not independent, since the circulations round the edges of a
/// vertex cancel.
struct SmoothedSpace : Level {
  /// It is empty if the coarse space is the whole, as it is at order 1.
  SmoothedSpace(const Numbering& numbering, const AnyMesh& mesh, const CellTree& tree,
                const CoarseSpace& coarse);

  std::vector<int> fields; ///< Of each unknown, like the next two.
  std::vector<bool> is_circulation;
  std::vector<CellTree::Reach> reaches;
};

} // namespace thermovem
