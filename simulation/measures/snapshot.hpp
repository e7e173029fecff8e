// One state of the equations, to be measured.
#pragma once

#include "framework/assembly/sampler.hpp"
#include "solvers/equations.hpp"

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
  PointValues sample(const Sampler& sampler, std::span<const CellPoint> points);
  std::vector<double> integrate(std::span<const Expression> formulas, std::span<const char> cells,
                                int extra);

private:
  Equations& equations_;
  State state_;
  std::vector<double> extended_;
};

/// Quadrature points on sides, with their weights.
struct SidePoints {
  std::vector<CellPoint> points;
  std::vector<double> weights;
  int per_side;

  explicit SidePoints(int order) : per_side(3 * velocity_degree(order) / 2 + 2) {}
  void add(const Geometry& geometry, Side side);
};

} // namespace thermovem
