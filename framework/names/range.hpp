// The declared range of an input.
#pragma once

#include <thermovem/declaration.hpp>

#include <fmt/format.h>

#include <cmath>
#include <limits>

namespace thermovem {

/// The finite numbers that a parameter allows, as a closed interval.
class Range {
public:
  explicit Range(const Parameter& declared)
      : declared_(&declared), lowest_(declared.lower.value_or(-largest)),
        highest_(declared.upper.value_or(largest)) {
    if (declared.lower_excluded) {
      lowest_ = std::nextafter(lowest_, largest);
    }
  }

  [[nodiscard]] bool contains(double value) const { return value >= lowest_ && value <= highest_; }

  /// "must be above 0, but is -1", for a value that it does not contain.
  [[nodiscard]] std::string complaint(double value) const {
    if (!std::isfinite(value)) {
      return fmt::format("must be a finite number, but is {}",
                         std::isnan(value) ? "NaN" : "infinite");
    }
    if (value > highest_) {
      return fmt::format("must be at most {}, but is {:.9g}", highest_, value);
    }
    return fmt::format("must be {} {}, but is {:.9g}",
                       declared_->lower_excluded ? "above" : "at least",
                       declared_->lower.value_or(0), value);
  }

private:
  static constexpr double largest = std::numeric_limits<double>::max();

  const Parameter* declared_;
  double lowest_, highest_;
};

} // namespace thermovem
