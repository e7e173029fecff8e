// One state of the equations, to be measured.
#pragma once

#include "framework/assembly/sampler.hpp"
#include "solvers/equations.hpp"
#include "spaces/side_points.hpp"

namespace thermovem {

/// Valid until the equations' state changes.
class Snapshot {
public:
  explicit Snapshot(Equations& equations) : equations_(equations), state_(equations.state()) {}

  [[nodiscard]] Equations& equations() const { return equations_; }
  [[nodiscard]] const State& state() const { return state_; }
  /// With the derived fields, if the sampler reads them.
  State state_for(const Sampler& sampler);

  /// The whole team calls these two.
  PointValues sample(const Sampler& sampler, std::span<const Location> points);
  std::vector<double> integrate(std::span<const Expression> formulas, std::span<const char> cells,
                                int extra);

private:
  Equations& equations_;
  State state_;
  std::vector<double> extended_;
};

} // namespace thermovem
