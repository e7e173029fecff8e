// The sparse linear system of some fields: Z^T J Z for a basis Z of their admissible changes, with
// the unknowns inside cells eliminated cell by cell.
#pragma once

#include "framework/assembly/assembler.hpp"
#include "solvers/linear/condensation.hpp"
#include "solvers/linear/costs.hpp"
#include "solvers/linear/direct_solver.hpp"
#include "solvers/linear/numbering.hpp"

#include <atomic>

namespace thermovem {

class CondensedSystem : Assembler::Receiver {
public:
  /// If `transposed`, J^T takes the place of J throughout.
  CondensedSystem(const Discretisation& discretisation, const CellTree& tree,
                  std::vector<Subspace> subspaces, bool transposed);

  [[nodiscard]] const Numbering& numbering() const { return numbering_; }
  /// Of the shared unknowns.
  [[nodiscard]] const SystemShape& shape() const { return shape_; }
  [[nodiscard]] CellCounts counts() const;
  /// Solves for the shared unknowns. It must be set before the matrix is assembled.
  std::unique_ptr<SystemSolver> solver;

  /// Assembles the Jacobian of the physics by the subspaces' fields.
  void assemble(Assembler& assembler, std::span<const int> physics, const Trial& trial,
                const State& state);
  /// Returns false if the matrix is singular.
  [[nodiscard]] bool factorise();
  /// Sets its fields' entries of the step to -Z (Z^T J Z)^-1 Z^T residual. Returns false if the
  /// linear solver is too inexact for that.
  [[nodiscard]] bool solve(std::span<const double> residual, std::span<double> step);

  /// The length of Z^T residual for one field: the part of it that a step can remove.
  [[nodiscard]] double unbalanced(int field, std::span<const double> residual);

  /// The unknowns of the sparse matrix that this process holds.
  [[nodiscard]] int size() const { return numbering_.shared_count(); }

private:
  /// One thread's cell at hand. It is aligned so that no two threads write to one cache line.
  struct alignas(128) Scratch {
    CellSpace space;
    std::vector<int> column_of; ///< Each unknown's column in that space.
    std::vector<int> columns;   ///< Those of the cell's unknowns, in the numbering's order.
    Matrix sorted;              ///< The cell's matrix in that order.
  };

  const CellSpace& space(int cell, int thread) override;
  void receive(int cell, View matrix, int thread) override;
  /// Subtracts this process's terms of Z^T residual from vector_.
  void restrict(const Subspace& subspace, std::span<const double> residual);
  /// Sets its entries of the step to Z vector_.
  void expand(const Subspace& subspace, std::span<double> step) const;

  const Discretisation& discretisation_;
  Numbering numbering_;
  Condensation condensation_;
  SystemShape shape_;
  bool transposed_;
  std::atomic<bool> symmetric_ = true;
  std::vector<Scratch> scratch_;
  std::vector<double> vector_; ///< An entry for each unknown.
};

} // namespace thermovem
