#include "app/study/extrapolation.hpp"

#include <algorithm>
#include <functional>

namespace thermovem::app {
namespace {

constexpr double least_rate = 0.3, greatest_rate = 40;

/// The p for which value + C size^p passes through results i - 2 to i; NaN if none does.
double observed_rate(std::span<const double> sizes, std::span<const double> values, std::size_t i) {
  const double observed = (values[i - 2] - values[i - 1]) / (values[i - 1] - values[i]);
  const auto predicted = [&](double rate) {
    const double middle = std::pow(sizes[i - 1] / sizes[i], rate);
    return (std::pow(sizes[i - 2] / sizes[i], rate) - middle) / (middle - 1);
  };
  double low = least_rate, high = greatest_rate;
  if (!(observed > predicted(low) && observed < predicted(high))) {
    return NAN;
  }
  while (high - low > 1e-12) {
    const double middle = 0.5 * (low + high);
    (predicted(middle) < observed ? low : high) = middle;
  }
  return low;
}

} // namespace

Estimate extrapolate(std::span<const double> sizes, std::span<const double> values) {
  if (values.size() < 2) {
    return {values.empty() ? NAN : values.back(), NAN, NAN, "an estimate needs more runs"};
  }
  const std::size_t last = values.size() - 1;
  const double finest = values[last];
  if (std::adjacent_find(sizes.begin(), sizes.end(), std::less_equal{}) != sizes.end()) {
    return {finest, NAN, NAN, "the runs do not go from coarse to fine"};
  }
  const double change = finest - values[last - 1];
  // What the error of a first-order method would be, with Roache's safety factor for two meshes.
  const double cautious = 3 * std::abs(change) / std::min(1.0, sizes[last - 1] / sizes[last] - 1);
  if (values.size() == 2) {
    return {finest, cautious, NAN, "rough: two runs show no rate"};
  }
  const double change_before = values[last - 1] - values[last - 2];
  const double spread = std::max(std::abs(change), std::abs(change_before));
  if (spread <= 1e-10 * std::abs(finest)) {
    return {finest, spread, NAN, "unchanged to round-off"};
  }
  const double rate = observed_rate(sizes, values, last);
  if (std::isnan(rate)) {
    if (std::abs(change) < std::abs(change_before) && change * change_before <= 0) {
      return {finest, spread, NAN, "rough: the values oscillate"};
    }
    if (std::abs(change) < 0.1 * std::abs(change_before)) {
      return {finest, spread, NAN, "rough: the changes fall too abruptly to show a rate"};
    }
    return {finest, NAN, NAN, "not converging yet: refine further, or look for a singularity"};
  }
  const double correction = change / (std::pow(sizes[last - 1] / sizes[last], rate) - 1);
  const double rate_before = last >= 3 ? observed_rate(sizes, values, last - 1) : NAN;
  if (std::abs(rate - rate_before) <= 0.15 * rate) {
    return {finest + correction, 1.25 * std::abs(correction), rate, "the rate is steady"};
  }
  // One rate alone may be chance: a small last change is what an error that changes sign gives.
  const double error =
      std::max({3 * std::abs(correction), std::abs(change), 0.1 * std::abs(change_before)});
  return {finest + correction, error, rate,
          last >= 3 ? "rough: the rate is not steady yet"
                    : "rough: a fourth run would test the rate"};
}

} // namespace thermovem::app
