// The standard variables, of which all random inputs are made. They are independent and symmetric,
// with a mean of 0 and a variance of 1. A random number takes one, and a field one for each term.
#pragma once

#include <numbers>
#include <span>
#include <vector>

namespace thermovem::uncertainty {

enum class Density { normal, uniform };

/// A uniform variable lies between minus this and this.
inline constexpr double uniform_reach = std::numbers::sqrt3;

struct RandomVariable {
  Density density = Density::normal;
  int input = 0;    ///< Its place in [uncertain].
  double share = 1; ///< Of that input's variance.
};

/// A value for each variable.
using Draw = std::vector<double>;

/// The probability of a value below this one.
double probability_below(Density density, double value);
/// The inverse of that.
double quantile_of(Density density, double probability);

/// The square of how far the inputs of two draws lie apart. It looks only at the variables that
/// both have.
double separation(std::span<const RandomVariable> variables, const Draw& a, const Draw& b);

/// The draws' places, in an order that goes from each to the nearest that is left.
std::vector<int> tour(std::span<const RandomVariable> variables, const std::vector<Draw>& draws);

} // namespace thermovem::uncertainty
