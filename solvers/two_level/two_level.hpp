// One cycle of a two-level method: a linear map that is near enough to the inverse of a system for
// GMRES to need few iterations, however fine the mesh.
//
// With P the prolongation from the space of order 1, and Q that from the smoothed space,
//
//     c = (P^T A P)^-1 P^T b,     s = ILU(Q^T A Q)^-1 (Q^T b - Q^T A P c),     x = P c + Q s.
//
// The coarse level has all the multipliers, and is solved by factors or by multigrid. The smoother
// keeps the constraint, so it sees an elliptic problem. A itself is never formed.
//
// In a team, each member smooths with the matrix of its own cells, but with the whole diagonal. On
// a cut the members average their answers, each weighted by its share of that diagonal. This is a
// restricted additive Schwarz method.
#pragma once

#include "solvers/linear/direct_solver.hpp"
#include "solvers/two_level/constraint_tree.hpp"
#include "solvers/two_level/incomplete_lu.hpp"
#include "solvers/two_level/jump_watch.hpp"
#include "solvers/two_level/leak_check.hpp"
#include "solvers/two_level/level.hpp"

namespace thermovem {

class TwoLevel final : public SystemSolver {
public:
  /// The solver is allowed the `coarse_error`. A `cautious` cycle has a weaker but more stable
  /// smoother.
  TwoLevel(const Discretisation& discretisation, const CellTree& tree, const Numbering& numbering,
           CoarseSpace coarse, const LinearSolver& solver, double coarse_error, bool cautious);

  void start() override;
  void add(int cell, View matrix, int thread) override;
  [[nodiscard]] bool factorise(bool symmetric) override;
  [[nodiscard]] bool solve(std::span<double> vector) override;

  /// See JumpWatch::cells. They are those of the last matrix.
  [[nodiscard]] std::vector<int> cells_at_jumps() const { return jumps_.cells(); }

private:
  /// An entry of W = [Q P] in one cell.
  struct Weight {
    int unknown, column;
    double factor;
  };
  /// One thread's cell at hand. It is aligned so that no two threads write to one cache line.
  struct alignas(128) Scratch {
    std::vector<int> column_of;
    std::vector<Weight> weights;
    Matrix product, turned;
  };

  /// Adds the diagonal entries of other members on the cuts, and finds the shares.
  void complete_diagonal();
  [[nodiscard]] bool solve_coarse(std::span<double> coarse);

  const Numbering& numbering_;
  int threads_;
  bool cautious_;
  CoarseSpace coarse_;
  SmoothedSpace smoothed_;
  DirectSolver coarse_solver_;
  ConstraintTree constraint_; ///< On one process. A team has the leak check instead.
  LeakCheck leaks_;
  Level both_; ///< Only its cells' unknowns: the smoothed ones, and after them the coarse.
  PackedRows rows_;
  IncompleteLu smoother_;
  JumpWatch jumps_;
  std::vector<Scratch> scratch_;
  std::vector<double> work_;
  std::vector<std::pair<int, double>> shares_; ///< Each smoothed unknown on a cut, and its weight.
};

} // namespace thermovem
