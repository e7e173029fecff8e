// Static condensation: each cell eliminates its inner unknowns before the sparse solve, and
// recovers them after it.
#pragma once

#include "framework/dense/matrix.hpp"
#include "solvers/linear/numbering.hpp"

namespace thermovem {

class Condensation {
public:
  Condensation(const Discretisation& discretisation, const Numbering& numbering);

  /// Takes a cell's matrix in the order of Numbering::of_cell, and leaves the Schur complement in
  /// its block of shared unknowns. Threads may do so for different cells at once.
  void condense(int cell, Matrix& matrix);

  /// Turns a right-hand side of all unknowns into that of the shared ones, which come first. In a
  /// team, both are this member's terms of a sum.
  /// Returns what the inner unknowns would be if the shared ones were zero.
  [[nodiscard]] std::vector<double> eliminate(std::span<double> vector);
  /// Sets the inner unknowns from the shared ones, and from what eliminate() returned.
  void recover(std::vector<double> inner, std::span<double> vector);

private:
  /// With shared unknowns s and inner unknowns i: J_ii^-1, J_ii^-1 J_is and -J_si^T.
  struct Elimination {
    MutableView inverse, follow, push;
  };
  /// A thread's share of the cells, aligned so that no two threads write to one cache line.
  struct alignas(128) Share {
    std::vector<double> pushed; ///< What inner unknowns add to the shared ones' equations.
    Matrix local;
  };

  [[nodiscard]] Elimination elimination(int cell);
  template <class Visit> void for_each_elimination(Visit visit);

  const Discretisation& discretisation_;
  const Numbering& numbering_;
  std::vector<std::size_t> first_entry_; ///< Of each cell's Elimination.
  std::vector<double> entries_;
  std::vector<Share> shares_;
};

} // namespace thermovem
