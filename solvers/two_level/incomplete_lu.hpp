// ILU(0) by groups of rows: Gaussian elimination that drops whatever falls outside the pattern.
//
// The rows come in the order of nested dissection. So threads take the branches of the cell tree,
// and then the cuts between them, and the result does not depend on how many threads there are.
#pragma once

#include "solvers/two_level/packed_rows.hpp"

#include <functional>

namespace thermovem {

class IncompleteLu {
public:
  /// The factors take the place of the matrix's values. `reaches` has one for each row.
  IncompleteLu(PackedRows& matrix, const CellTree& tree, std::span<const CellTree::Reach> reaches,
               int threads);

  /// How the diagonal is enlarged, to keep the factors stable.
  struct Boost {
    std::function<double(int)> shift; ///< By this share of itself, for each row.
    double least_share = 0;           ///< And to at least this share of the length of its row,
    std::span<const int> fields;      ///< in the columns that have the row's own field and unit.
  };
  /// Returns false if the factors are not finite.
  [[nodiscard]] bool factorise(const Boost& boost);
  /// The vector has an entry for each column: first a right-hand side, and then given values for
  /// the columns that have no row. Their products with the matrix are taken from the first.
  void subtract_given(std::span<double> vector);
  /// Turns a right-hand side into the answer.
  void solve(std::span<double> vector);

private:
  using Group = PackedRows::Group;
  using Pack = PackedRows::Pack;
  /// One thread's group at hand.
  struct alignas(128) Work {
    std::vector<Pack> packs;
    std::vector<int> places; ///< Of each column, in packs.
  };

  /// Calls visit(group, thread) in an order in which each comes after those that it depends on.
  template <class Visit> void sweep(bool backwards, Visit visit);
  /// Row after row, takes from x its product with the row's entries between these places. With no
  /// `first`, they begin at the row's start.
  void subtract(double* x, int Group::*first, int Group::*end);
  /// Returns the new diagonal.
  Pack enlarge_diagonal(const Group& group, const Boost& boost);
  void eliminate(const Group& group, Work& work);
  [[nodiscard]] bool invert_pivot(const Group& group, const Pack& original);

  PackedRows& matrix_;
  int threads_;
  /// The ranges of groups in one stage do not depend on each other.
  std::vector<std::vector<std::array<int, 2>>> stages_;
};

} // namespace thermovem
