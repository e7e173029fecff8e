// One state of the equations, to be measured.
#pragma once

#include "solvers/equations.hpp"

namespace thermovem {

/// Valid until the equations' state changes.
class Snapshot {
public:
  explicit Snapshot(Equations& equations) : equations_(equations), state_(equations.state()) {}

  [[nodiscard]] Equations& equations() const { return equations_; }
  [[nodiscard]] const State& state() const { return state_; }
  /// With the stream functions, if the sampler reads them.
  State state_for(const Sampler& sampler);

  /// The whole team calls these two.
  Sampler::Values sample(const Sampler& sampler, std::span<const CellPoint> points);
  std::vector<double> integrate(std::span<const Expression> formulas, std::span<const char> cells,
                                int extra);

private:
  Equations& equations_;
  State state_;
  std::vector<double> extended_;
};

/// NAME for a scalar; NAME_x and NAME_y for a vector's components.
inline std::string component_name(const std::string& name, std::size_t component,
                                  std::size_t count) {
  return count == 1 ? name : name + (component == 0 ? "_x" : "_y");
}

/// Quadrature points on edges, with their weights.
struct EdgePoints {
  std::vector<CellPoint> points;
  std::vector<double> weights;
  int per_edge;

  explicit EdgePoints(int order) : per_edge(3 * order / 2 + 2) {}
  void add(const Domain& domain, int edge, int cell);
};

} // namespace thermovem
