// Finds the cells through which a coefficient may jump, from the sizes of the cells' matrices.
#pragma once

#include "solvers/linear/numbering.hpp"

namespace thermovem {

class JumpWatch {
public:
  JumpWatch(const AnyMesh& mesh, const Numbering& numbering);

  /// Takes a cell's matrix of shared unknowns. Threads may do so for different cells at once.
  void add(int cell, View matrix);
  /// The cells that are far stiffer than a neighbour, in order. A jump between two regions of the
  /// mesh does not count, since it lies on faces.
  [[nodiscard]] std::vector<int> cells() const;

private:
  const AnyMesh& mesh_;
  const Numbering& numbering_;
  std::vector<int> subspace_of_; ///< By shared unknown.
  /// For each cell and subspace: the largest diagonal entry, or zero if it has none.
  Matrix stiffnesses_;
};

} // namespace thermovem
