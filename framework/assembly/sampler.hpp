// Evaluates formulas of the solution at any points, or integrates them.
#pragma once

#include "framework/assembly/field_reader.hpp"

namespace thermovem {

class Sampler {
public:
  /// What a law that is out of range does.
  enum class Ranges { give_nan, refuse };

  Sampler(const Discretisation& discretisation, std::span<const Expression> formulas,
          Ranges ranges = Ranges::give_nan);

  /// Whether the state must have its derived fields.
  [[nodiscard]] bool reads_derived_field() const { return reads_derived_field_; }

  /// The points must lie in own cells.
  [[nodiscard]] PointValues at(const State& state, std::span<const Location> points,
                               std::span<const double> variation = {}) const;
  /// The points may lie in any cells. The whole team calls it with the same ones.
  [[nodiscard]] PointValues anywhere(const State& state, std::span<const Location> points) const;
  /// Each formula's integral over the cells in the mask, for the whole team. The quadrature has
  /// `extra` more points in each direction than that of the forms.
  [[nodiscard]] std::vector<double> integrate(const State& state, std::span<const char> mask,
                                              int extra) const;

private:
  class Worker;

  const Discretisation& discretisation_;
  Program program_;
  Ranges ranges_;
  bool derivatives_ = false, reads_derived_field_ = false;
};

/// A rule without weights, of as many of the first points as share their cell and side and fit into
/// one patch.
void make_rule_of_points(const Discretisation& discretisation, std::span<const Location> points,
                         Rule& rule);

} // namespace thermovem
