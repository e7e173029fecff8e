// The comparisons in a formula that depend on the state, such as `u_x < 0`. A derivative of the
// formula does not see that the place at which one flips moves with the state.
#pragma once

#include "framework/assembly/sampler.hpp"

namespace thermovem {

struct Threshold {
  Expression margin;            ///< It is negative where the comparison holds.
  Expression if_true, if_false; ///< The whole formula on either side.
};

std::vector<Threshold> thresholds_in(Expressions& expressions, Expression formula);

/// If the formula's extreme lies at `points[0]` because the threshold is there: the factor m for
/// which it changes as formula - m margin does at that point. Otherwise 0. The other points lie
/// close round it.
double multiplier_of(const Discretisation& discretisation, const Threshold& threshold,
                     const State& state, std::span<const Location> points);

/// Adds to each own cell in which the formula jumps at the threshold what a quadrature with these
/// points and weights may miss there.
void add_jump_errors(const Discretisation& discretisation, const Threshold& threshold,
                     const State& state, std::span<const Location> points,
                     std::span<const double> weights, std::span<double> by_cell);

} // namespace thermovem
