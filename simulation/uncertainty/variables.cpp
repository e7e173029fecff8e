#include "simulation/uncertainty/variables.hpp"

#include <boost/math/special_functions/erf.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace thermovem::uncertainty {

double probability_below(Density density, double value) {
  return density == Density::normal ? std::erfc(-value / std::numbers::sqrt2) / 2
                                    : std::clamp(0.5 + value / (2 * uniform_reach), 0.0, 1.0);
}

double quantile_of(Density density, double probability) {
  using InDoubles = boost::math::policies::policy<boost::math::policies::promote_double<false>>;
  return density == Density::normal
             ? -std::numbers::sqrt2 * boost::math::erfc_inv(2 * probability, InDoubles())
             : uniform_reach * (2 * probability - 1);
}

double separation(std::span<const RandomVariable> variables, const Draw& a, const Draw& b) {
  double sum = 0;
  for (std::size_t i = 0; i < std::min(a.size(), b.size()); ++i) {
    sum += variables[i].share * (a[i] - b[i]) * (a[i] - b[i]);
  }
  return sum;
}

std::vector<int> tour(std::span<const RandomVariable> variables, const std::vector<Draw>& draws) {
  std::vector<int> order(draws.size());
  std::iota(order.begin(), order.end(), 0);
  Draw here(variables.size());
  for (std::size_t next = 0; next < order.size(); ++next) {
    double least = INFINITY;
    for (std::size_t other = next; other < order.size(); ++other) {
      if (const double apart = separation(variables, here, draws[order[other]]); apart < least) {
        least = apart;
        std::swap(order[next], order[other]);
      }
    }
    here = draws[order[next]];
  }
  return order;
}

} // namespace thermovem::uncertainty
