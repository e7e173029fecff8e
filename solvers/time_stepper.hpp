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

class Timetable;
class StepJudge;

class TimeStepper {
public:
  TimeStepper(Problem& problem, TimePlan plan, Clock& clock);
  ~TimeStepper();

  /// If set, it is called for each stage of an accepted step, with the problem and the model in
  /// that stage's state and its multipliers recovered. The weights are the scheme's own quadrature:
  /// the sum of weight times rate is the step's change, to round-off.
  std::function<void(double weight)> on_stage;
  /// If set, start() calls it twice with the instant in which the velocities are made to fit, as a
  /// stage of two lengths. What is linear in the forces gives the same impulse both times.
  std::function<void(double weight)> on_impulse;

  /// Makes the state fit to start from: it is made to meet its boundary conditions, velocities are
  /// projected on the divergence-free ones, and the pressure is found. A restored state is kept.
  TimeStep start();
  [[nodiscard]] bool finished() const { return clock_.time >= plan_.end; }
  /// Takes one step, shortening it until it succeeds. It ends at the next switch of the data at the
  /// latest, and then sees them as they are before it. If it throws, the state is as before.
  TimeStep advance();

private:
  /// The problem's state, with the weight that it has in its step.
  struct Stage {
    double weight, time, factor;
    std::vector<double> origin, values;
  };

  [[nodiscard]] double next_stop();
  void pass_switch(double stop);
  TimeStep step_towards(double stop);
  [[nodiscard]] double steps_to(double stop) const;
  /// Takes the problem from its values, which have these rates, to the later time. Returns the
  /// estimated error, or nothing if no rates are known.
  std::vector<double> try_step(double from, double to, const std::vector<double>& rates);
  /// Whether two half steps confirm the one that the problem has just taken, which is left as it
  /// is. `error` is set to their difference.
  bool halves_agree(const std::vector<double>& before, double to, std::vector<double>& error);
  [[nodiscard]] double exempt_growth(double to) const;
  void accept(double to, double growth);
  void replay_stages();
  void replay_impulse(const std::vector<double>& before, double instant);
  void solve_stage(double time, double factor, std::vector<double> origin, double weight = 0);
  void predict(double time);
  [[nodiscard]] std::vector<double> present_rates();
  void set_state(double time, double factor, const std::vector<double>& values,
                 const std::vector<double>& rates);
  void restore(const std::vector<double>& values);
  [[nodiscard]] double next_output() const;
  [[nodiscard]] double wanted_step() const;
  [[nodiscard]] double longest_step() const;
  [[nodiscard]] double shortest_step() const;
  [[nodiscard]] double solver_noise() const;
  [[nodiscard]] TimeStep report(double previous_time) const;

  Problem& problem_;
  TimePlan plan_;
  Clock& clock_;
  std::unique_ptr<Timetable> timetable_;
  std::unique_ptr<StepJudge> judge_;
  double start_;
  int iterations_ = 0, forced_steps_ = 0, switches_passed_ = 0;
  int smooth_steps_ = 0, even_steps_ = 0; ///< Since a jump of the data, and of the steps' length.
  double last_step_ = 0;                  ///< 0 if not known.
  std::deque<std::pair<double, std::vector<double>>> recent_; ///< Stages, to extrapolate from.
  std::vector<Stage> stages_; ///< Of the present step, if `on_stage` is set.
};

} // namespace thermovem
