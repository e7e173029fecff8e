#include "solvers/time_stepper.hpp"

#include "solvers/linear/vectors.hpp"

#include <fmt/core.h>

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
    : problem_(problem), plan_(std::move(plan)), clock_(clock), start_(clock.time) {
  if (plan_.tolerance) {
    plan_.attempt.tolerance = std::min(plan_.attempt.tolerance, 0.01 * *plan_.tolerance);
  }
}

double TimeStepper::longest_step() const { return plan_.step.value_or(plan_.end / 20); }

double TimeStepper::shortest_step() const {
  return (plan_.tolerance ? 1e-7 : 1e-4) * longest_step();
}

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
  solve_stage(clock_.time, 1e4 / instant, problem_.values);
  std::vector<double> values = problem_.values;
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

/// Leaves the problem at the clock's time, with these values and the clock's rates.
void TimeStepper::restore(const std::vector<double>& values) {
  problem_.values = values;
  problem_.setup().model.set_time(clock_.time);
  const double factor = clock_.rates.empty() ? 0 : 1 / longest_step();
  std::vector<double> origin = values;
  add(-longest_step(), clock_.rates, origin);
  problem_.set_time_derivative(factor, std::move(origin));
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

TimeStep TimeStepper::advance() {
  // A jump in the data is passed with a few of the shortest steps, whatever their error.
  if (forced_steps_ >= 1000) {
    throw NotConverged(fmt::format("not converged at t = {:.6g}: a thousand steps of the shortest "
                                   "length, {:.3g}, have all missed time.tolerance; raise it",
                                   clock_.time, shortest_step()));
  }
  const std::vector<double> before = problem_.values;
  const double stop = next_output();
  plan_.attempt.starts_close = true;
  iterations_ = 0;
  for (;;) {
    // Equal steps up to the next output, so that none is a sliver.
    const double count = std::max(1.0, std::ceil((stop - clock_.time) / wanted_step() - slack));
    const double step = (stop - clock_.time) / count;
    const bool shortest = step <= shortest_step();
    double growth = 2;
    try {
      const double error = try_step(step);
      if (plan_.tolerance) {
        growth = std::clamp(0.85 * std::cbrt(*plan_.tolerance / error), 0.2, 3.0);
      }
      if (!plan_.tolerance || error <= *plan_.tolerance || shortest) {
        forced_steps_ = plan_.tolerance && error > *plan_.tolerance ? forced_steps_ + 1 : 0;
        problem_.recover_multipliers();
        clock_.rates = present_rates();
        ++clock_.number;
        // A step that changes little is kept, and its factorisation with it.
        const double grown = growth > 1 && growth < 1.25 ? step : growth * step;
        const double next = growth > 1 ? std::max(grown, wanted_step()) : grown;
        clock_.next_step = plan_.tolerance || next < longest_step() ? next : 0;
        return report(std::exchange(clock_.time, count == 1 ? stop : clock_.time + step));
      }
    } catch (const NotConverged& failure) {
      if (shortest && !std::exchange(plan_.attempt.starts_close, false)) {
        restore(before);
        throw NotConverged(
            fmt::format("{}. The time step had been cut to {:.3g}", failure.what(), step));
      }
      growth = 0.25;
    } catch (...) {
      restore(before);
      throw;
    }
    restore(before);
    clock_.next_step = growth * step;
  }
}

double TimeStepper::try_step(double step) {
  const double factor = 2 / (split * step);
  const std::vector<double> before = problem_.values;
  // With no rate to start from, the first stage is backward Euler; that scheme is of second order
  // and L-stable too, but has no error estimate.
  const bool trapezoidal = !clock_.rates.empty();
  const double middle = clock_.time + (trapezoidal ? split : split / 2) * step;

  std::vector<double> origin = before;
  add(1 / factor, clock_.rates, origin);
  predict(middle);
  solve_stage(middle, factor, origin);
  const std::vector<double> middle_rates = present_rates();

  origin = before;
  const double weight = (1 - split / 2) * step / (trapezoidal ? 2 : 1);
  add(weight, clock_.rates, origin);
  add(weight, middle_rates, origin);
  predict(clock_.time + step);
  solve_stage(clock_.time + step, factor, origin);
  if (!trapezoidal || !plan_.tolerance) {
    return plan_.tolerance.value_or(0) / 8;
  }

  // The third derivative, from the three rates, times the scheme's error constant.
  constexpr double constant = (3 * split * split - 4 * split + 2) / (6 * (2 - split));
  std::vector<double> error(before.size());
  add(constant * step / split, clock_.rates, error);
  add(-constant * step / (split * (1 - split)), middle_rates, error);
  add(constant * step / (1 - split), present_rates(), error);
  return problem_.relative_size(error);
}

void TimeStepper::solve_stage(double time, double factor, std::vector<double> origin) {
  problem_.setup().model.set_time(time);
  problem_.set_time_derivative(factor, std::move(origin));
  problem_.setup().monitor.summary().history.clear();
  plan_.attempt.stage = fmt::format("t = {:.6g}", time);
  iterations_ += problem_.solve(plan_.attempt);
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
