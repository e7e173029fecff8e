// Adds the cells' dense matrices into a sparse one, whose pattern is built once.
//
// Threads may add cells at the same time if these share no vertex. That keeps them out of each
// other's rows, except for an unknown whose cells have no vertex in common, such as the stream
// function of an obstacle. Each cell sets its part of such a row aside, and the parts are added
// afterwards in a fixed order. So no lock is needed, and the sums are the same in every run.
#pragma once

#include "framework/dense/matrix.hpp"
#include "framework/kernel/mesh/any_mesh.hpp"

#include <thermovem/linear_solver.hpp>

namespace thermovem {

class MatrixAssembly {
public:
  /// `unknowns` has a sorted list of unknowns below `size` for each cell of the mesh, empty for a
  /// cell that is never added. The lists must outlive the assembly.
  MatrixAssembly(const AnyMesh& mesh, std::vector<std::span<const int>> unknowns, int size,
                 int threads);

  /// Sets the matrix to zero.
  void start();
  /// Adds the block of `cell_matrix` that starts at its first entry, once for each cell.
  void add(int cell, View cell_matrix, int thread);
  /// Completes the matrix, when no thread is adding any more.
  void finish();

  [[nodiscard]] SparseMatrix& matrix() { return matrix_; }

private:
  /// Where in its row of the sparse matrix each column was last found. It is aligned so that no two
  /// threads write to one cache line.
  struct alignas(128) Hints {
    std::vector<int> places;
  };
  /// One cell's part of a row that threads may not add to.
  struct RowAside {
    int cell, unknown;
    std::vector<double> values;
  };

  void add_row(int unknown, std::span<const int> columns, const double* row, Hints& hints);

  std::vector<std::span<const int>> unknowns_;
  SparseMatrix matrix_;
  std::vector<Hints> hints_;    ///< By thread.
  std::vector<RowAside> aside_; ///< Sorted by cell, and then by unknown.
};

} // namespace thermovem
