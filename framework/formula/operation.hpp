// The operations that formulas are made of.
#pragma once

#include <cstdint>

namespace thermovem {

enum class Operation : std::uint8_t {
  constant,
  variable,
  call,
  choose,
  // Of two operands.
  add,
  subtract,
  multiply,
  divide,
  power,
  atan2,
  min,
  max,
  less,
  less_equal,
  equal,
  not_equal,
  both,
  either,
  // Of one operand.
  negate,
  sqrt,
  abs,
  sign,
  floor,
  ceil,
  exp,
  log,
  log10,
  log2,
  sin,
  cos,
  tan,
  asin,
  acos,
  atan,
  sinh,
  cosh,
  tanh,
  erf
};

/// The result of `choose` or of a later operation. Operands that it does not have are ignored.
double compute(Operation operation, double a, double b = 0, double c = 0);

/// Rows are processed in blocks of this many numbers.
inline constexpr int block_length = 8;

/// The same for rows of `count` numbers, rounded up to whole blocks.
void compute_rows(Operation operation, const double* a, const double* b, const double* c, int count,
                  double* results);

} // namespace thermovem
