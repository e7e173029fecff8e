// Time stepping by TR-BDF2: a trapezoidal stage, then a BDF2 stage with the same matrix. It is of
// second order and L-stable, needs nothing but the last state and its rate, and estimates its
// error.
#pragma once

#include "solvers/problem.hpp"

namespace thermovem {

struct TimePlan {
  double end = 0;
  std::optional<double> step, tolerance; ///< With both, `step` is the longest allowed.
  std::optional<double> output_interval, checkpoint_interval;
  Attempt attempt;
};

/// With the values, all that the next step depends on.
struct Clock {
  int number = 0;
  double time = 0;
  double next_step = 0;      ///< 0 leaves it to the plan: before the first, or at its fixed step.
  std::vector<double> rates; ///< Empty if not known.
};

class TimeStepper {
public:
  TimeStepper(Problem& problem, TimePlan plan, Clock& clock);

  /// Makes the state fit to start from: it is made to meet its boundary conditions, velocities are
  /// projected on the divergence-free ones, and the pressure is found. A restored state is kept.
  TimeStep start();
  [[nodiscard]] bool finished() const { return clock_.time >= plan_.end; }
  /// Takes one step, shortening it until it succeeds. If it throws, the state is as before.
  TimeStep advance();

private:
  /// Returns the estimated error, relative to the fields.
  double try_step(double step);
  void solve_stage(double time, double factor, std::vector<double> origin);
  void predict(double time);
  [[nodiscard]] std::vector<double> present_rates();
  void restore(const std::vector<double>& values);
  [[nodiscard]] double next_output() const;
  [[nodiscard]] double wanted_step() const;
  [[nodiscard]] double longest_step() const;
  [[nodiscard]] double shortest_step() const;
  [[nodiscard]] TimeStep report(double previous_time) const;

  Problem& problem_;
  TimePlan plan_;
  Clock& clock_;
  double start_;
  int iterations_ = 0, forced_steps_ = 0;
  std::deque<std::pair<double, std::vector<double>>> recent_; ///< Stages, to extrapolate from.
};

} // namespace thermovem
