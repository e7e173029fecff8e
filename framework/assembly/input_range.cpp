#include "framework/assembly/input_range.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>

namespace thermovem {

int first_invalid(const double* values, int count, const Parameter* declared) {
  double highest = std::numeric_limits<double>::max();
  double lowest = -highest;
  if (declared != nullptr) {
    lowest = declared->lower.value_or(lowest);
    highest = declared->upper.value_or(highest);
    if (declared->lower_excluded) {
      lowest += std::max(std::abs(lowest) * 0x1p-52, std::numeric_limits<double>::min());
    }
  }
  long passed = 0;
  for (int i = 0; i < count; ++i) {
    passed += static_cast<long>(values[i] >= lowest) & static_cast<long>(values[i] <= highest);
  }
  if (passed == count) {
    return count;
  }
  const auto valid = [=](double value) { return value >= lowest && value <= highest; };
  return static_cast<int>(std::find_if_not(values, values + count, valid) - values);
}

std::string describe_place(Point position, const Named<double>& scalars) {
  std::string text = fmt::format("at ({:g}, {:g})", position.x, position.y);
  for (std::size_t i = 0; i < scalars.size(); ++i) {
    text += fmt::format("{} {} = {:g}", i == 0 ? ", where" : ",", scalars[i].first, scalars[i].second);
  }
  return text;
}

std::string out_of_range(double value, const Parameter* declared, const std::string& place) {
  std::string range = "finite";
  if (declared != nullptr && declared->lower) {
    range += fmt::format(" and {} {:g}", declared->lower_excluded ? "above" : "at least",
                         *declared->lower);
  }
  if (declared != nullptr && declared->upper) {
    range += fmt::format(" and at most {:g}", *declared->upper);
  }
  return fmt::format("is {} {}, but must be {}; change the formula so that it holds there",
                     std::isnan(value) ? "not a number" : fmt::format("{:g}", value), place, range);
}

} // namespace thermovem
