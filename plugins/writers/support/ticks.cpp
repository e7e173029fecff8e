#include "support/ticks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace thermovem::writers {
namespace {

/// With enough digits to tell multiples of `step` apart, among numbers up to `largest`.
std::string label(double value, double step, double largest) {
  if (std::abs(value) < 0.5 * step) {
    return "0";
  }
  const int last_digit = int(std::floor(std::log10(step) + 1e-9));
  if (largest >= 1e-3 && largest < 1e5) {
    return fmt::format("{:.{}f}", value, std::max(0, -last_digit));
  }
  const int exponent = int(std::floor(std::log10(std::abs(value)) + 1e-9));
  return fmt::format("{:.{}g}e{}", value / std::pow(10.0, exponent),
                     std::max(1, exponent - last_digit + 1), exponent);
}

std::vector<Tick> even_ticks(const Scale& scale, int count) {
  const double least = (scale.high - scale.low) / count;
  const double power = std::pow(10.0, std::floor(std::log10(least)));
  const double step = power * (least <= power       ? 1
                               : least <= 2 * power ? 2
                               : least <= 5 * power ? 5
                                                    : 10);
  const double first = std::ceil(scale.low / step - 1e-6);
  std::vector<Tick> found;
  for (int i = 0; i <= count && (first + i) * step <= scale.high + 1e-6 * step; ++i) {
    const double value = (first + i) * step;
    found.push_back({value, label(value, step, std::max(-scale.low, scale.high))});
  }
  return found;
}

std::vector<Tick> logarithmic_ticks(const Scale& scale, int count) {
  const double decades = std::log10(scale.high) - std::log10(scale.low);
  const int stride = std::max(1, int(std::ceil(decades / count)));
  const auto factors = 3 * decades <= count ? std::vector{1, 2, 5} : std::vector{1};
  std::vector<Tick> found;
  for (int exponent = stride * int(std::floor(std::log10(scale.low) / stride));
       exponent <= std::log10(scale.high) + 1e-9; exponent += stride) {
    for (const int factor : factors) {
      const double power = std::pow(10.0, exponent);
      const double value = factor * power;
      if (value >= scale.low * (1 - 1e-9) && value <= scale.high * (1 + 1e-9)) {
        found.push_back({value, decades > 3 ? fmt::format("{}e{}", factor, exponent)
                                            : label(value, power, value)});
      }
    }
  }
  return found;
}

} // namespace

double Scale::place(double value) const {
  return logarithmic ? std::log(value / low) / std::log(high / low) : (value - low) / (high - low);
}

std::vector<Tick> ticks(const Scale& scale, int count) {
  if (!std::isnormal(scale.high - scale.low) || scale.high < scale.low) {
    return {};
  }
  if (scale.logarithmic && scale.high > 5 * scale.low) {
    return logarithmic_ticks(scale, count);
  }
  auto found = even_ticks(scale, count);
  const bool is_wordy = std::any_of(found.begin(), found.end(),
                                    [](const Tick& tick) { return tick.label.size() > 7; });
  return is_wordy && found.size() > 4 ? even_ticks(scale, 4) : found;
}

} // namespace thermovem::writers
