// One quantity's values and estimates from round to round, and what they say together.
#pragma once

#include "simulation/accuracy/estimate.hpp"

namespace thermovem {

class Course {
public:
  void add(Estimate estimate);
  /// With the shares of its cells.
  [[nodiscard]] const Estimate& last() const { return rounds_.back(); }
  [[nodiscard]] const Estimate& first() const { return rounds_.front(); }

  /// The last estimate. At a strong singularity the estimates may all be too small by one factor,
  /// which shows in how far the value has moved while they fell; it is then raised by that.
  [[nodiscard]] double error() const;
  /// Whether the value moves on in one direction, by steps that do not shrink.
  [[nodiscard]] bool drifts() const;
  /// Whether the estimate is as small as round-off lets it be.
  [[nodiscard]] bool is_at_round_off() const;
  /// Whether the value may be zero, for all that the estimate says.
  [[nodiscard]] bool may_be_zero() const;
  /// The value's last change.
  [[nodiscard]] double step() const;

private:
  std::vector<Estimate> rounds_;
};

} // namespace thermovem
