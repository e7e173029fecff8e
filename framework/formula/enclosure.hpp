// Interval arithmetic on the graph. It finds the switches and narrow features that no sample sees.
//
// Beside its bounds, each node carries how much of its variation is rough: that of a switch that
// may flip, or of a function whose argument changes too fast for a few samples to follow.
#pragma once

#include "framework/formula/expressions.hpp"

#include <cmath>

namespace thermovem {

/// The values that an expression takes on a box. The bounds are NaN where it has no value.
struct Enclosure {
  double low = 0, high = 0;
  double rough = 0; ///< At most the width.

  [[nodiscard]] bool is_point() const { return !(low < high); }
  [[nodiscard]] double width() const { return is_point() ? 0 : high - low; }
  [[nodiscard]] double magnitude() const { return std::fmax(std::abs(low), std::abs(high)); }
};

/// What counts as rough.
struct Scrutiny {
  /// How far the argument of exp may change. Other functions are measured to match.
  double calm_change = 1;
  bool switches = true;
};

/// Immutable, so threads share it. It does not refer to the graph.
class Encloser {
public:
  Encloser(const Expressions& expressions, Expression of);

  /// Sets `*any_rough` if some node is rough, whether or not that reaches the result. Laws are
  /// taken to be smooth and monotone between their kinks.
  [[nodiscard]] Enclosure over(const std::function<Enclosure(Variable)>& box, Scrutiny scrutiny,
                               bool* any_rough = nullptr) const;

private:
  std::vector<Node> steps_; ///< Their operands are places in this list.
};

/// Whether some node that `matters` is more than a polynomial of its operands.
bool may_be_rough(const Expressions& expressions, Expression of,
                  const std::function<bool(Expression)>& matters);

} // namespace thermovem
