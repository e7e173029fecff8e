// A basis for the changes of one field that keep its constraints.
#pragma once

#include "framework/support/assertion.hpp"

#include <array>
#include <span>
#include <vector>

namespace thermovem {

/// Each of the field's degrees of freedom, in order, as a combination of unknowns.
struct Subspace {
  struct Term {
    int unknown;
    double factor;
  };

  int field = 0;
  std::vector<int> row_start{0};
  std::vector<Term> terms;
  /// Unknowns from this one on belong to one cell each, and the cell's equations determine them.
  int shared_count = 0;
  int count = 0;
  /// Whether the unknowns are Lagrange multipliers, whose diagonal block of the matrix is zero.
  bool is_multiplier = false;
  /// For each shared unknown, what tells the processes of a team that they mean the same: a row
  /// that stands for it alone or, for an unknown that the whole mesh numbers, -1 minus that number.
  std::vector<int> marks;

  /// A shared unknown that the multiplier acts on: `area` times it flows through a face of the
  /// mesh, out of the first cell and into the second, which is -1 outside.
  struct Flux {
    int unknown, facet;
    std::array<int, 2> cells;
    double area;
  };
  std::vector<Flux> fluxes; ///< Only where Space::needs_multiplier; in the order of their unknowns.

  /// Adds so many shared unknowns, marked by the rows from `row` on, and returns the first.
  int add_shared(int row, int number = 1);
  [[nodiscard]] int rows() const { return static_cast<int>(row_start.size()) - 1; }
  /// Holds a shared unknown at zero. Those after it move up.
  void drop(int unknown);
  /// Empties the rows outside the mask, and leaves out the unknowns that only those have. A flux
  /// that is left out stays listed, as the unknown -1.
  void keep_rows(std::span<const char> mask);
  void end_row() { row_start.push_back(static_cast<int>(terms.size())); }
  [[nodiscard]] std::span<const Term> row(int index) const {
    assert(is_index(index, std::ssize(row_start) - 1));
    return {terms.data() + row_start[index], terms.data() + row_start[index + 1]};
  }
};

/// The space of order 1 inside a Subspace, which is the coarse level of a two-level solver.
struct CoarseLevel {
  /// The shared unknown that each coarse one stands for: those at vertices, and then the fluxes.
  std::vector<int> unknowns;
  /// Each shared unknown as a combination of the coarse ones, in the manner of Subspace::row.
  std::vector<int> row_start{0};
  std::vector<Subspace::Term> terms;
};

} // namespace thermovem
