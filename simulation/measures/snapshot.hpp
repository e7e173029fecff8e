// One state of the equations, to be measured.
#pragma once

#include "framework/assembly/sampler.hpp"
#include "solvers/equations.hpp"
#include "spaces/side_points.hpp"

namespace thermovem {

/// The derivative of a number by the state.
struct Gradient {
  /// While it is gathered, it has the derived fields too, and the team's add up.
  std::vector<double> by_state;
  /// A flow is a residual times a test function, in some cells. Those are empty if it has none,
  /// and each member of a team marks those that it knows of.
  std::vector<double> test;
  std::vector<char> test_cells{};
  /// By cell: the relative error of integrating its own narrow formulas. Empty if it has none.
  std::vector<double> fine_errors{};
  /// By cell: the absolute error of integrating a formula that jumps with the state. The gradient
  /// lacks how such a jump moves.
  std::vector<double> jump_errors{};
};

/// Valid until the equations' state changes.
class Snapshot {
public:
  explicit Snapshot(Equations& equations) : equations_(equations), state_(equations.state()) {}
  /// Another steady state of the same equations.
  Snapshot(Equations& equations, std::span<const double> values)
      : equations_(equations), state_{values, {}, 0} {}

  [[nodiscard]] Equations& equations() const { return equations_; }
  [[nodiscard]] const State& state() const { return state_; }
  /// Does the part of deriving fields that needs the whole team, unless it is done.
  void begin_deriving();
  /// With the derived fields, if the sampler reads them. After begin_deriving() it needs no team.
  State state_for(const Sampler& sampler);

  /// The whole team calls these two.
  PointValues sample(const Sampler& sampler, std::span<const Location> points);
  std::vector<double> integrate(std::span<const Expression> formulas, std::span<const char> cells,
                                int extra);

  /// After begin_deriving(), adds that of a weighted sum of a formula's values.
  void add_gradient(Expression formula, std::span<const Location> points,
                    std::span<const double> weights, Gradient& gradient);
  /// The same for its integral, as Sampler::integrate takes it, times a factor.
  void add_gradient(Expression formula, std::span<const char> cells, int extra, double factor,
                    Gradient& gradient);

private:
  void for_derived_spaces(void (Space::*work)(std::span<double>) const);

  Equations& equations_;
  State state_;
  std::vector<double> extended_;
  bool is_derived_ = false;
};

} // namespace thermovem
