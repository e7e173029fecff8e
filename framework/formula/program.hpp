// Evaluates expressions at a batch of points, one vectorised loop for each operation.
#pragma once

#include "framework/formula/expressions.hpp"

namespace thermovem {

/// Immutable, so threads share it; each has its own Registers. It does not refer to the graph.
class Program {
public:
  /// Nodes in `given` are not computed: the caller fills their rows, as it does for variables.
  Program(const Expressions& expressions, std::span<const Expression> outputs,
          std::span<const Expression> given = {});
  Program(Program&&) noexcept;
  ~Program();

  struct Leaf {
    Variable variable;
    int row;
  };
  /// The variables that are not uniform, whose rows the caller fills before each run.
  [[nodiscard]] std::span<const Leaf> leaves() const;
  /// The row of each output. Outputs that are the same node share a row.
  [[nodiscard]] std::span<const int> output_rows() const;
  /// The row of each given node; every one has a row, used or not.
  [[nodiscard]] std::span<const int> given_rows() const;
  [[nodiscard]] int row_count() const;

  /// Row r is `rows + r * stride`; the caller's storage, with a stride that is a multiple of 8.
  struct Registers {
    double* rows;
    int stride;
    [[nodiscard]] double* operator[](int row) const { return rows + std::ptrdiff_t{row} * stride; }
  };

  /// Fills the whole rows of constants and of all that depends on uniform variables only. They
  /// stay valid over any number of runs.
  void prepare(Registers registers, const std::function<double(Variable)>& uniform) const;
  /// Computes the first `count` entries of the other rows. It allocates nothing, leaves the rows of
  /// leaves and given nodes as they are, and may read and write up to the next multiple of 8.
  /// With `lenient`, a law that is out of range gives NaN at those points instead of throwing.
  void run(Registers registers, int count, bool lenient = false) const;

private:
  struct Code;
  std::unique_ptr<Code> code_;
};

/// The value of an expression at one point.
double evaluate(const Expressions& expressions, Expression expression,
                const std::function<double(Variable)>& variable);

} // namespace thermovem
