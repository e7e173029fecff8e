#include "simulation/measures/thresholds.hpp"

#include <algorithm>
#include <cmath>

namespace thermovem {
namespace {

/// The rows are the margin, and the formula where the comparison holds and where it does not.
Sampler sampler_of(const Discretisation& discretisation, const Threshold& threshold) {
  return {discretisation, std::array{threshold.margin, threshold.if_true, threshold.if_false}};
}

bool changes_sign(std::span<const double> margins) {
  const auto [lowest, highest] = std::ranges::minmax(margins);
  return lowest < 0 && highest > 0;
}

} // namespace

std::vector<Threshold> thresholds_in(Expressions& expressions, Expression formula) {
  std::vector<Threshold> thresholds;
  for (const Expression part : expressions.parts({&formula, 1})) {
    const Node node = expressions.node(part);
    if (!node.stateless &&
        (node.operation == Operation::less || node.operation == Operation::less_equal)) {
      thresholds.push_back({expressions.subtract(node.operands[0], node.operands[1]),
                            expressions.replace(formula, part, expressions.constant(1)),
                            expressions.replace(formula, part, expressions.constant(0))});
    }
  }
  return thresholds;
}

double multiplier_of(const Discretisation& discretisation, const Threshold& threshold,
                     const State& state, std::span<const Location> points) {
  const PointValues found = sampler_of(discretisation, threshold).at(state, points);
  const std::vector<double>& margins = found[0];
  if (!changes_sign(margins)) {
    return 0;
  }
  // At such an extreme the formula's slope is a multiple of the margin's.
  const std::vector<double>& values = found[margins[0] < 0 ? 1 : 2];
  double product = 0;
  double square = 0;
  for (std::size_t i = 1; i < points.size(); ++i) {
    product += (values[i] - values[0]) * (margins[i] - margins[0]);
    square += std::pow(margins[i] - margins[0], 2);
  }
  return std::isfinite(product) ? product / square : 0;
}

void add_jump_errors(const Discretisation& discretisation, const Threshold& threshold,
                     const State& state, std::span<const Location> points,
                     std::span<const double> weights, std::span<double> by_cell) {
  const Sampler sampler = sampler_of(discretisation, threshold);
  for (std::size_t first = 0, end = 0; first < points.size(); first = end) {
    const int cell = points[first].cell;
    double heaviest = 0;
    for (; end < points.size() && points[end].cell == cell; ++end) {
      heaviest = std::max(heaviest, std::abs(weights[end]));
    }
    if (discretisation.domain().owns[cell] == 0) {
      continue;
    }
    const PointValues found = sampler.at(state, points.subspan(first, end - first));
    // At a mere kink the two sides agree where the margin is zero, and differ in proportion to it.
    const auto gap = [&](std::size_t i) { return found[1][i] - found[2][i]; };
    const auto [lowest, highest] = std::minmax_element(found[0].begin(), found[0].end());
    const double below = gap(lowest - found[0].begin());
    const double above = gap(highest - found[0].begin());
    const double jump = std::abs(below * *highest - above * *lowest) / (*highest - *lowest);
    constexpr double of_a_jump = 0.5;
    if (changes_sign(found[0]) && jump > of_a_jump * std::max(std::abs(below), std::abs(above))) {
      by_cell[cell] += jump * heaviest;
    }
  }
}

} // namespace thermovem
