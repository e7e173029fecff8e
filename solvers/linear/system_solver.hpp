// A way to solve a sparse system that is given as the sum of its cells' matrices.
#pragma once

#include "framework/dense/matrix.hpp"

#include <span>

namespace thermovem {

class SystemSolver {
public:
  virtual ~SystemSolver() = default;

  /// Begins a new matrix.
  virtual void start() = 0;
  /// Adds a cell's matrix. Threads may do so at once for cells that share no vertex.
  virtual void add(int cell, View matrix, int thread) = 0;
  /// Completes the matrix and prepares to solve with it. Returns false if it is singular.
  [[nodiscard]] virtual bool factorise(bool symmetric) = 0;
  /// Replaces the right-hand side by the answer. Returns false if none was found.
  [[nodiscard]] virtual bool solve(std::span<double> vector) = 0;
};

} // namespace thermovem
