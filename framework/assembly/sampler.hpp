// Evaluates formulas of the solution at any points, or integrates them.
#pragma once

#include "framework/assembly/field_reader.hpp"

namespace thermovem {

class Sampler {
public:
  using Values = std::vector<std::vector<double>>; ///< By formula, then by point.

  /// What a law that is out of range does.
  enum class Ranges { give_nan, refuse };

  Sampler(const Discretisation& discretisation, std::span<const Expression> formulas,
          Ranges ranges = Ranges::give_nan);

  /// Whether the state must have its stream functions.
  [[nodiscard]] bool reads_stream_function() const { return reads_stream_function_; }

  /// The points must lie in own cells.
  [[nodiscard]] Values at(const State& state, std::span<const CellPoint> points,
                          std::span<const double> variation = {}) const;
  /// The points may lie in any cells. The whole team calls it with the same ones.
  [[nodiscard]] Values anywhere(const State& state, std::span<const CellPoint> points) const;
  /// Each formula's integral over the cells in the mask, for the whole team. The quadrature has
  /// `extra` more points in each direction than that of the forms.
  [[nodiscard]] std::vector<double> integrate(const State& state, std::span<const char> mask,
                                              int extra) const;

private:
  class Worker;

  const Discretisation& discretisation_;
  Program program_;
  Ranges ranges_;
  bool slopes_ = false, reads_stream_function_ = false;
};

} // namespace thermovem
