// Derivatives of some numbers by one parameter, from differences with a step that is found by
// trial. A parameter's own size says little about the step: it may be zero, or a temperature near
// 300.
#pragma once

#include <functional>
#include <span>
#include <vector>

namespace thermovem {

struct Difference {
  double derivative = 0;
  double error = 0;     ///< By the step being too long, or by noise.
  double round_off = 0; ///< What the numbers' own round-off adds to that.

  /// Whether it depends on the step by more than round-off explains, as next to a jump.
  [[nodiscard]] bool is_doubtful() const;
};

/// `change` gives how far each number moves from its value at `at`, when the parameter takes the
/// value that it is given. It throws InputError where it has none; if that is so on both sides of
/// `at`, this function does too. `round_off` is that of each number.
std::vector<Difference> differentiate(const std::function<std::vector<double>(double)>& change,
                                      double at, std::span<const double> round_off);

} // namespace thermovem
