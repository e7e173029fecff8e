// Measures changes of the state field by field, so that units and offsets do not matter.
//
// A change is taken relative to the field's variation: a velocity's root mean square, or a scalar's
// standard deviation. A field with next to none (a fluid at rest, a uniform temperature) changes by
// round-off for ever, so the scale also holds the round-off, once that has been measured.
#pragma once

#include "framework/assembly/discretisation.hpp"

namespace thermovem {

/// The whole team makes every call that takes a vector.
class FieldNorms {
public:
  explicit FieldNorms(const Discretisation& discretisation);

  [[nodiscard]] double tolerance() const { return tolerance_; }
  /// Forgets what was measured.
  void start(double tolerance);

  /// Sets the field's scale from the larger of its variations before and after the step.
  void rescale(int field, std::span<const double> values, std::span<const double> step);
  /// Changes no larger than a few times this root mean square then count as converged.
  void set_round_off(int field, double size) { fields_[field].round_off = size; }

  /// The root mean square of the field's entries.
  [[nodiscard]] double absolute(int field, std::span<const double> step) const;
  [[nodiscard]] double relative(int field, std::span<const double> step) const;
  [[nodiscard]] double largest(std::span<const int> fields, std::span<const double> step) const;
  [[nodiscard]] double dot(std::span<const int> fields, std::span<const double> a,
                           std::span<const double> b) const;

private:
  struct Scale {
    double variation = 0, round_off = 0;
  };

  [[nodiscard]] double scale(int field) const;
  [[nodiscard]] double mean_product(int field, std::span<const double> a,
                                    std::span<const double> b) const;

  const Discretisation& discretisation_;
  double tolerance_ = 1;
  std::vector<Scale> fields_;
};

} // namespace thermovem
