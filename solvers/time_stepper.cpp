#include "solvers/time_stepper.hpp"

#include "solvers/linear/vectors.hpp"
#include "solvers/step_judge.hpp"
#include "solvers/timetable.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace thermovem {
namespace {

/// Where the first stage ends. With this value both stages have du/dt = 2 (u - origin) / (split
/// dt).
constexpr double split = 2 - std::numbers::sqrt2;
/// Times closer than this share of a step or an interval are the same.
constexpr double slack = 1e-9;

double whole_intervals(double time, double interval) { return std::floor(time / interval + slack); }

} // namespace

TimeStepper::TimeStepper(Problem& problem, TimePlan plan, Clock& clock)
    : problem_(problem), plan_(std::move(plan)), clock_(clock),
      timetable_(std::make_unique<Timetable>(problem.setup(), plan_.end)),
      judge_(std::make_unique<StepJudge>(problem)), start_(clock.time) {
  if (plan_.tolerance) {
    plan_.attempt.tolerance = std::min(plan_.attempt.tolerance, 0.01 * *plan_.tolerance);
  }
}

TimeStepper::~TimeStepper() = default;

double TimeStepper::longest_step() const { return plan_.step.value_or(plan_.end / 20); }

double TimeStepper::shortest_step() const {
  return (plan_.tolerance ? 1e-7 : 1e-4) * longest_step();
}

/// A relative size that the errors of the solves stay well below.
double TimeStepper::solver_noise() const { return std::min(1e3 * plan_.attempt.tolerance, 1e-2); }

double TimeStepper::wanted_step() const {
  if (clock_.next_step == 0) {
    return plan_.tolerance ? 100 * shortest_step() : longest_step();
  }
  return std::clamp(clock_.next_step, shortest_step(), longest_step());
}

TimeStep TimeStepper::start() {
  if (!clock_.rates.empty()) {
    restore(std::vector(problem_.values));
    return report(clock_.time);
  }
  // Two implicit steps, too short to change anything else: the first projects the velocity in the
  // norm of its mass, and the second gives the rates and the pressure that go with it.
  Model& model = problem_.setup().model;
  model.set_time(clock_.time);
  const double instant = 1e-5 * std::min(longest_step(), plan_.end);
  plan_.attempt.starts_close = false;
  for (const int field : fields_of(model, problem_.setup().sweep_order)) {
    if (model.fields()[field].multiplier < 0) {
      problem_.impose(field, problem_.values);
    }
  }
  problem_.update_memories();
  std::vector<double> values = problem_.values;
  solve_stage(clock_.time, 1e4 / instant, values);
  if (on_impulse) {
    replay_impulse(values, 1e-4 * instant);
  }
  values = problem_.values;
  // Repeating the first shows what the sources did in it, which is taken back.
  solve_stage(clock_.time, 1e4 / instant, values);
  for (const int field : fields_of(model, problem_.setup().sweep_order)) {
    const DofMap& map = problem_.discretisation().dofs(field);
    for (int dof = map.first(); dof < map.end(); ++dof) {
      problem_.values[dof] = values[dof] - (problem_.values[dof] - values[dof]);
    }
  }
  problem_.update_memories();
  values = problem_.values;
  solve_stage(clock_.time + instant, 1 / instant, values);
  problem_.recover_multipliers();
  for (int field = 0; field < std::ssize(model.fields()); ++field) {
    if (const DofMap& map = problem_.discretisation().dofs(field);
        model.fields()[field].role == Field::Role::multiplier) {
      std::copy(&problem_.values[map.first()], problem_.values.data() + map.end(),
                &values[map.first()]);
    }
  }
  clock_.rates = present_rates();
  restore(values);
  clock_.rates.clear(); // After a sudden start they are too rough for a trapezoidal stage.
  return report(clock_.time);
}

void TimeStepper::set_state(double time, double factor, const std::vector<double>& values,
                            const std::vector<double>& rates) {
  problem_.values = values;
  problem_.setup().model.set_time(timetable_->just_before(time));
  std::vector<double> origin = values;
  add(-1 / factor, rates, origin);
  problem_.set_time_derivative(rates.empty() ? 0 : factor, std::move(origin));
}

/// Leaves the problem at the clock's time, with these values and the clock's rates.
void TimeStepper::restore(const std::vector<double>& values) {
  set_state(clock_.time, 1 / longest_step(), values, clock_.rates);
  recent_.assign(1, {clock_.time, values});
}

double TimeStepper::next_output() const {
  if (!plan_.output_interval) {
    return plan_.end;
  }
  const double next =
      (whole_intervals(clock_.time, *plan_.output_interval) + 1) * *plan_.output_interval;
  return next < plan_.end - slack * *plan_.output_interval ? next : plan_.end;
}

double TimeStepper::next_stop() {
  const double output = next_output();
  const double next_switch = timetable_->next_switch(clock_.time);
  if (next_switch >= output - timetable_->blur(output)) {
    return output;
  }
  constexpr int fair_sample = 1000;
  constexpr double most_steps = 1e8;
  if (switches_passed_ >= fair_sample &&
      switches_passed_ * (plan_.end - start_) > most_steps * (clock_.time - start_) &&
      std::isfinite(timetable_->first_switch_after(0.5 * (clock_.time + plan_.end)))) {
    throw InputError(
        fmt::format("the data have switched {} times by t = {:g}, and a run has at most "
                    "{:g} steps; give their mean instead, or lower time.end",
                    switches_passed_, clock_.time, most_steps));
  }
  return next_switch;
}

TimeStep TimeStepper::advance() {
  // A singularity in the data is passed with a few of the shortest steps, whatever their error.
  if (forced_steps_ >= 1000) {
    throw NotConverged(fmt::format("not converged at t = {:.6g}: a thousand steps of the shortest "
                                   "length, {:.3g}, have all missed time.tolerance; raise it",
                                   clock_.time, shortest_step()));
  }
  const std::vector<double> before = problem_.values;
  const Clock clock_before = clock_;
  iterations_ = 0;
  stages_.clear();
  judge_->see(before);
  try {
    const double stop = next_stop();
    pass_switch(stop);
    return step_towards(stop);
  } catch (...) {
    clock_ = clock_before;
    restore(before);
    throw;
  }
}

/// Forgets what no longer holds if the data jump at the clock's time.
void TimeStepper::pass_switch(double stop) {
  const Timetable::Break found = timetable_->break_at(clock_.time);
  switches_passed_ += timetable_->just_before(clock_.time) < clock_.time ? 1 : 0;
  // Between a switch and an output that nearly coincide, the rates are mostly round-off.
  const bool after_sliver = last_step_ > 0 && last_step_ < 1e-2 * shortest_step();
  if (!found.in_rates && !after_sliver) {
    return;
  }
  smooth_steps_ = 0;
  clock_.rates.clear();
  const double span = std::min(longest_step(), stop - clock_.time);
  if (plan_.tolerance) { // The next step has no error estimate, so it must be short.
    clock_.next_step = std::min(wanted_step(), 1e-3 * span);
  }
  std::vector<double> values = problem_.values;
  if (found.in_values) {
    // An implicit step too short for anything else takes up the new prescribed values.
    const double instant = 1e-9 * span;
    plan_.attempt.starts_close = false;
    try {
      solve_stage(clock_.time + timetable_->blur(clock_.time), 1 / instant, values, instant);
      values = problem_.values;
    } catch (const NotConverged&) {
      // The step itself will take them up.
    }
  }
  restore(values);
}

/// Equal steps, so that none is a sliver, and short enough to see every pulse of the data.
double TimeStepper::steps_to(double stop) const {
  const double unseen_share = std::min(1e-3, plan_.tolerance.value_or(1));
  const double distance = stop - clock_.time;
  double count = std::max(1.0, std::ceil(distance / wanted_step() - slack));
  while (distance / count > shortest_step() &&
         timetable_->hides_pulse(clock_.time, clock_.time + distance / count, unseen_share)) {
    count *= 2;
    if (!plan_.tolerance) {
      problem_.setup().monitor.notice_once(
          "time.step is shortened where the data change too fast for it");
    }
  }
  return count;
}

TimeStep TimeStepper::step_towards(double stop) {
  const std::vector<double> before = problem_.values;
  const std::size_t earlier_stages = stages_.size();
  plan_.attempt.starts_close = true;
  for (;;) {
    const double count = steps_to(stop);
    const double step = (stop - clock_.time) / count;
    const double to = count == 1 ? stop : clock_.time + step;
    const bool shortest = step <= shortest_step() * (1 + slack);
    double growth = 2;
    try {
      std::vector<double> error = try_step(clock_.time, to, clock_.rates);
      std::vector<double> change = problem_.values;
      add(-1, before, change);
      bool is_good = true;
      bool is_measured = false;
      if (plan_.tolerance && !error.empty()) {
        const double size = judge_->relative_error(error, change, exempt_growth(to));
        growth = std::clamp(0.85 * std::cbrt(*plan_.tolerance / size), 0.2, 3.0);
        is_good = size <= *plan_.tolerance;
      } else if (!plan_.tolerance &&
                 (clock_.next_step != 0 || judge_->is_drastic(before, problem_.values))) {
        is_good = halves_agree(before, to, error);
        is_measured = true;
        growth = is_good ? 2 : 0.25;
      }
      if (is_good || shortest) {
        forced_steps_ = is_good ? 0 : forced_steps_ + 1;
        // The estimate is too high until the fast parts of a sudden start have died away.
        constexpr int settling_steps = 3;
        even_steps_ = step > 1.5 * last_step_ ? 0 : even_steps_;
        if (!is_good) {
          judge_->count_forced(error, solver_noise());
        } else if (!plan_.tolerance && smooth_steps_ >= settling_steps &&
                   (is_measured || even_steps_ >= settling_steps)) {
          judge_->count(error, change, solver_noise());
        }
        const double from = clock_.time;
        accept(to, growth);
        return report(from);
      }
    } catch (const NotConverged& failure) {
      if (shortest && !std::exchange(plan_.attempt.starts_close, false)) {
        throw NotConverged(
            fmt::format("{}. The time step had been cut to {:.3g}", failure.what(), step));
      }
      growth = 0.25;
    }
    stages_.resize(earlier_stages);
    restore(before);
    clock_.next_step = growth * step;
  }
}

/// The front of a bell grows faster than any power of t, and so does a field that it lifts from
/// zero. While the bell is below the tolerance, nobody needs that field's relative error to be.
double TimeStepper::exempt_growth(double to) const {
  constexpr double highest_power = 20;
  const double growth = std::exp(highest_power * (to - clock_.time) / to);
  return timetable_->stirs(clock_.time, to, growth, plan_.tolerance.value_or(0)) ? growth
                                                                                 : INFINITY;
}

void TimeStepper::accept(double to, double growth) {
  const double step = to - clock_.time;
  problem_.recover_multipliers();
  clock_.rates = present_rates();
  if (on_stage) {
    replay_stages();
  }
  // A step that changes little is kept, and its factorisation with it.
  const double grown = growth > 1 && growth < 1.25 ? step : growth * step;
  const double next = growth > 1 ? std::max(grown, wanted_step()) : grown;
  clock_.next_step = plan_.tolerance || next < longest_step() ? next : 0;
  clock_.time = to;
  ++clock_.number;
  ++smooth_steps_;
  ++even_steps_;
  last_step_ = step;
  if (finished()) {
    judge_->see(problem_.values);
    judge_->warn(plan_.tolerance, longest_step(), shortest_step());
  }
}

void TimeStepper::replay_stages() {
  stages_.back().values = problem_.values;
  for (Stage& stage : stages_) {
    problem_.values = std::move(stage.values);
    problem_.setup().model.set_time(stage.time);
    problem_.set_time_derivative(stage.factor, std::move(stage.origin));
    if (&stage != &stages_.back()) {
      problem_.recover_multipliers();
    }
    on_stage(stage.weight);
  }
}

void TimeStepper::replay_impulse(const std::vector<double>& before, double instant) {
  const std::vector<double> after = problem_.values;
  for (const double length : {instant, 2 * instant}) {
    problem_.set_time_derivative(1 / length, before);
    problem_.recover_multipliers();
    on_impulse(length);
    problem_.values = after;
  }
}

bool TimeStepper::halves_agree(const std::vector<double>& before, double to,
                               std::vector<double>& error) {
  const std::vector<double> whole = problem_.values;
  const std::vector<double> rates = present_rates();
  const double factor = problem_.state().rate_factor;
  const auto recent = recent_;
  const std::size_t stages = stages_.size();

  const double half_time = 0.5 * (clock_.time + to);
  restore(before);
  try_step(clock_.time, half_time, clock_.rates);
  const std::vector<double> half = problem_.values;
  try_step(half_time, to, present_rates());
  const bool agree = judge_->agree({before, half, problem_.values}, whole, solver_noise());
  error = whole;
  add(-1, problem_.values, error);

  set_state(to, factor, whole, rates);
  recent_ = recent;
  stages_.resize(stages);
  return agree;
}

std::vector<double> TimeStepper::try_step(double from, double to,
                                          const std::vector<double>& rates) {
  const double step = to - from;
  const double factor = 2 / (split * step);
  const std::vector<double> before = problem_.values;
  // With no rate to start from, the first stage is backward Euler; that scheme is of second order
  // and L-stable too, but has no error estimate.
  const bool trapezoidal = !rates.empty();
  const double middle = from + (trapezoidal ? split : split / 2) * step;
  const double weight = (1 - split / 2) * step / (trapezoidal ? 2 : 1);

  std::vector<double> origin = before;
  if (on_stage && trapezoidal) {
    stages_.push_back({weight, timetable_->just_before(from), factor, before, before});
    add(-1 / factor, rates, stages_.back().origin);
  }
  add(1 / factor, rates, origin);
  predict(middle);
  solve_stage(middle, factor, origin, weight);
  const std::vector<double> middle_rates = present_rates();

  origin = before;
  add(weight, rates, origin);
  add(weight, middle_rates, origin);
  predict(to);
  solve_stage(timetable_->just_before(to), factor, origin, 1 / factor);
  if (!trapezoidal) {
    return {};
  }

  // The third derivative, from the three rates, times the scheme's error constant.
  constexpr double constant = (3 * split * split - 4 * split + 2) / (6 * (2 - split));
  std::vector<double> error(before.size());
  add(constant * step / split, rates, error);
  add(-constant * step / (split * (1 - split)), middle_rates, error);
  add(constant * step / (1 - split), present_rates(), error);
  return error;
}

void TimeStepper::solve_stage(double time, double factor, std::vector<double> origin,
                              double weight) {
  Stage stage{weight, time, factor, on_stage ? origin : std::vector<double>(), {}};
  problem_.setup().model.set_time(time);
  problem_.set_time_derivative(factor, std::move(origin));
  problem_.setup().monitor.summary().history.clear();
  plan_.attempt.stage = fmt::format("t = {:.6g}", time);
  iterations_ += problem_.solve(plan_.attempt);
  if (on_stage) {
    stage.values = problem_.values;
    stages_.push_back(std::move(stage));
  }
  recent_.emplace_back(time, problem_.values);
  if (recent_.size() > 3) {
    recent_.pop_front();
  }
}

/// The polynomial through the last stages. Pressures stay as they are.
void TimeStepper::predict(double time) {
  for (const int field : fields_of(problem_.setup().model, problem_.setup().sweep_order)) {
    const DofMap& map = problem_.discretisation().dofs(field);
    const auto part = [&](std::vector<double>& all) {
      return std::span(all).subspan(map.first(), map.end() - map.first());
    };
    std::ranges::fill(part(problem_.values), 0);
    for (auto& [known, values] : recent_) {
      double weight = 1;
      for (const auto& other : recent_) {
        weight *= other.first == known ? 1 : (time - other.first) / (known - other.first);
      }
      add(weight, part(values), part(problem_.values));
    }
  }
}

std::vector<double> TimeStepper::present_rates() {
  const std::span<const double> rates = problem_.state().rates;
  return {rates.begin(), rates.end()};
}

TimeStep TimeStepper::report(double previous_time) const {
  const auto passed = [&](const std::optional<double>& interval, int usual_count) {
    const double length = interval.value_or(plan_.end / usual_count);
    return whole_intervals(clock_.time, length) > whole_intervals(previous_time, length);
  };
  return {.number = clock_.number,
          .time = clock_.time,
          .step = clock_.time - previous_time,
          .start = start_,
          .end = plan_.end,
          .iterations = iterations_,
          .output_due = clock_.number == 0 || finished() || passed(plan_.output_interval, 20),
          .checkpoint_due = passed(plan_.checkpoint_interval, 10)};
}

} // namespace thermovem
