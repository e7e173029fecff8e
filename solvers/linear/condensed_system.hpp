// The sparse linear system of some fields: Z^T J Z for a basis Z of their admissible changes, with
// the unknowns inside cells eliminated cell by cell, in a pattern that is built once.
#pragma once

#include "framework/assembly/assembler.hpp"
#include "framework/kernel/dofs/subspace.hpp"

#include <thermovem/linear_solver.hpp>

#include <atomic>

namespace thermovem {

class CondensedSystem : Assembler::Receiver {
public:
  CondensedSystem(const Discretisation& discretisation, std::vector<Subspace> subspaces,
                  const LinearSolver& solver);

  /// Assembles the Jacobian of the physics by the subspaces' fields.
  void assemble(Assembler& assembler, std::span<const int> physics, const Trial& trial,
                const State& state);
  /// Returns false if the matrix is singular.
  bool factorise();
  /// Sets its fields' entries of the step to -Z (Z^T J Z)^-1 Z^T residual.
  void solve(std::span<const double> residual, std::span<double> step);

  /// The length of Z^T residual for one field: the part of it that a step can remove.
  [[nodiscard]] double unbalanced(int field, std::span<const double> residual);

  /// The unknowns of the sparse matrix.
  [[nodiscard]] int size() const { return shared_count_; }

private:
  /// A cell's unknowns, as the columns of its CellSpace.
  struct alignas(128) Scratch {
    CellSpace space;
    std::vector<int> column_of; ///< By unknown.
    std::vector<int> places;
    Matrix permuted;
  };
  /// A thread's share of the cells in a solve. Each has a whole vector, so there are at most two.
  /// Like Scratch, it is aligned so that no two threads write to one cache line.
  struct alignas(128) Share {
    std::vector<double> pushed; ///< What inner unknowns add to the shared ones' equations.
    Matrix local;
  };
  /// With shared unknowns s and inner unknowns i: J_ii^-1, -J_si^T and J_ii^-1 J_is.
  struct Elimination {
    MutableView inverse, push, follow;
  };

  void number_unknowns();
  void list_cell_unknowns();
  /// Subtracts Z^T residual from vector_.
  void restrict(const Subspace& subspace, std::span<const double> residual);
  /// Sets its entries of the step to Z vector_.
  void expand(const Subspace& subspace, std::span<double> step) const;
  const CellSpace& space(int cell, int thread) override;
  void receive(int cell, View matrix, int thread) override;
  void scatter(std::span<const int> unknowns, View matrix, std::vector<int>& places);
  /// Sorted, so that the shared ones come first.
  [[nodiscard]] std::span<const int> unknowns_of(int cell) const;
  [[nodiscard]] Elimination elimination(int cell);
  template <class Visit> void for_each_elimination(Visit visit);
  template <class Visit> void for_each_term(int cell, const Subspace& subspace, Visit visit) const;

  const Discretisation& discretisation_;
  std::vector<Subspace> subspaces_; ///< With their unknowns renumbered for the whole system.
  int shared_count_ = 0, count_ = 0;

  struct CellEntry {
    std::size_t first_unknown = 0, first_number = 0;
    int shared = 0, inner = 0;
  };
  std::vector<CellEntry> cells_;
  std::vector<int> cell_unknowns_;
  std::vector<double> eliminations_;

  SparseMatrix matrix_;
  std::atomic<bool> symmetric_ = true;
  std::unique_ptr<Factorisation> factors_;
  double factor_bytes_ = 0;
  std::vector<Scratch> scratch_;
  std::vector<Share> shares_;
  std::vector<double> vector_;
};

} // namespace thermovem
