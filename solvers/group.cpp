#include "solvers/group.hpp"

#include "solvers/linear/vectors.hpp"
#include "solvers/whole_system.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <iterator>
#include <limits>
#include <utility>

namespace thermovem {
namespace {

/// Far beyond any physical value. There the data are lost in round-off, and anything balances.
constexpr double blown_up_size = 1e30;
/// The mass is found as the difference of two products with the Jacobian, whose rate factors differ
/// by this. It is large so that the stiffness does not drown the difference in round-off.
constexpr double probing_rate = 1e12;
/// A range that was left more iterations ago than this is not why a solve fails.
constexpr int obstacle_memory = 30;

Trouble trouble_of(const NotConverged& failure, bool left_a_range) {
  if (dynamic_cast<const InexactSolver*>(&failure) != nullptr) {
    return Trouble::inexact_solver;
  }
  if (dynamic_cast<const SingularJacobian*>(&failure) != nullptr) {
    return Trouble::singular;
  }
  return left_a_range ? Trouble::out_of_range : Trouble::no_progress;
}

} // namespace

Group::Group(Equations& equations, std::vector<int> physics)
    : equations_(equations), physics_(std::move(physics)), norms_(equations.discretisation()) {
  const Setup& setup = equations.setup();
  std::ranges::sort(physics_, {},
                    [&](int member) { return std::ranges::find(setup.sweep_order, member); });
  const bool needs_multiplier =
      inputs_name(setup.model, physics_, multipliers_of(setup.model, physics_));
  if (needs_multiplier) {
    setup.monitor.notice_once("solving the saddle-point system, which is slower, because an input "
                              "depends on the pressure");
  }
  const bool saddle_point = setup.saddle_point || needs_multiplier;
  const auto measured = [&](std::span<const int> members) {
    std::vector<int> fields = fields_of(setup.model, members);
    if (needs_multiplier) {
      std::ranges::copy(multipliers_of(setup.model, members), std::back_inserter(fields));
    }
    return fields;
  };
  fields_ = measured(physics_);
  std::vector<Preconditioner*> parts;
  for (const int member : physics_) {
    Corrector& single =
        correctors_.emplace_back(equations, norms_, std::vector{member}, measured({&member, 1}),
                                 saddle_point, std::vector<Preconditioner*>());
    parts.push_back(&single.preconditioner());
  }
  if (physics_.size() > 1) {
    correctors_.emplace_back(equations, norms_, physics_, fields_, saddle_point, parts);
  }
}

int Group::solve(const Attempt& attempt) {
  return solve(attempt, [&](CoupledSystem& system) {
    run_coupling(equations_.setup().coupling, system, equations_.discretisation());
  });
}

int Group::solve(const Attempt& attempt, const std::function<void(CoupledSystem&)>& iterate) {
  const Monitor::Timer timer(equations_.setup().monitor, "iteration");
  equations_.setup().monitor.begin_iterations(equations_.discretisation().team());
  attempt_ = attempt;
  iterations_ = 0;
  trouble_ = Trouble::none;
  updates_.clear();
  obstacle_.clear();
  valid_ = equations_.values;
  forget_measurements();
  try {
    try {
      iterate(*this);
    } catch (const Interrupted&) {
      valid_ = equations_.values;
      throw;
    } catch (...) {
      rethrow_from_plugin("solver.coupling");
    }
  } catch (const OutOfIterations& failure) {
    abandon(Trouble::out_of_iterations);
    throw OutOfIterations(explain(failure.what()));
  } catch (const NotConverged& failure) {
    abandon(trouble_of(failure, !obstacle_.empty()));
    throw NotConverged(explain(failure.what()));
  } catch (const OutOfRange&) {
    abandon(Trouble::out_of_range);
    if (iterations_ == 0 && !attempt.starts_close) {
      throw;
    }
    throw NotConverged(explain("the iteration left the valid range of an input"));
  } catch (...) {
    abandon(Trouble::none);
    throw;
  }
  equations_.set_pseudo_time(0);
  for (const int field : fields_) {
    equations_.discretisation().space(field).polish(equations_.values);
  }
  return iterations_;
}

void Group::release_factors() {
  for (Corrector& corrector : correctors_) {
    corrector.preconditioner().release();
  }
}

void Group::forget_measurements() {
  norms_.start(attempt_.tolerance);
  std::ranges::for_each(correctors_, &Corrector::start);
}

void Group::require_iterations_left() const {
  if (iterations_ >= attempt_.max_iterations) {
    throw OutOfIterations(fmt::format("solver.max_iterations = {} was reached", iterations_));
  }
}

void Group::abandon(Trouble trouble) {
  trouble_ = trouble;
  equations_.set_pseudo_time(0);
  equations_.values = valid_;
}

std::string Group::explain(const std::string& cause) const {
  std::string text =
      "not converged" + (attempt_.stage.empty() ? "" : " at " + attempt_.stage) + ": " + cause;
  if (!updates_.empty()) {
    const auto& [name, update] =
        *std::ranges::max_element(updates_, {}, &Named<double>::value_type::second);
    text +=
        fmt::format("; {} stalled, with a relative change of {:.1e} against a tolerance of {:g}",
                    name, update, attempt_.tolerance);
  }
  return obstacle_.empty() ? text : text + ". On the way: " + obstacle_;
}

void Group::recover_multipliers() {
  const Monitor::Timer timer(equations_.setup().monitor, "residuals");
  for (const int multiplier : multipliers_of(equations_.setup().model, physics_)) {
    const std::array physics{equations_.setup().model.fields()[multiplier].physics};
    std::vector<double> residual(equations_.values.size());
    equations_.assembler().residual(physics, equations_.state(), residual);
    equations_.discretisation().space(multiplier).recover(residual, equations_.values);
  }
}

void Group::correction(const Linearisation& how, std::span<double> step) {
  require_iterations_left(); // A coupling may go on after a failure, but not after that one.
  last_corrector_ =
      how.physics == Linearisation::all ? &correctors_.back() : &correctors_.at(how.physics);
  if (std::exchange(in_pseudo_time_, how.pseudo_rate != 0) || in_pseudo_time_) {
    std::ranges::for_each(correctors_, &Corrector::invalidate);
  }
  equations_.set_pseudo_time(how.pseudo_rate);
  try {
    last_corrector_->correct(how.through_inputs, step);
  } catch (const OutOfRange& error) {
    obstacle_ = error.what();
    iterations_since_obstacle_ = 0;
    throw;
  }
  if (how.physics <= 0) {
    valid_ = equations_.values;
  }
}

double Group::contraction() {
  try {
    if (const double ratio = last_corrector_->contraction(); !std::isnan(ratio)) {
      return ratio;
    }
  } catch (const OutOfRange& error) {
    obstacle_ = error.what();
    iterations_since_obstacle_ = 0;
  }
  return std::numeric_limits<double>::infinity();
}

double Group::size(std::span<const double> step) const { return norms_.largest(fields_, step); }

double Group::dot(std::span<const double> a, std::span<const double> b) const {
  return norms_.dot(fields_, a, b);
}

/// The largest Rayleigh quotient of a field, stiffness over mass, for a smooth change.
double Group::natural_rate() {
  std::vector<double> direction(equations_.values.size());
  try {
    correction({.through_inputs = false}, direction);
  } catch (const SingularJacobian&) {
    // Only the flow that is still to come may fix a scalar's level. Any mass does so meanwhile.
    correction({.through_inputs = false, .pseudo_rate = 1 / probing_rate}, direction);
  }
  std::vector<double> stiffness(direction.size());
  std::vector<double> mass(direction.size());
  double rate = 0;
  const auto take_quotients = [&] {
    State state = equations_.state();
    equations_.assembler().derivative(physics_, {fields_, false}, state, direction, stiffness);
    state.rate_factor += probing_rate;
    equations_.assembler().derivative(physics_, {fields_, false}, state, direction, mass);
    add(-1, stiffness, mass);
    scale(1 / probing_rate, mass);
    for (const int field : fields_) {
      const std::array only{field};
      if (const double weight = norms_.dot(only, direction, mass); weight > 0) {
        rate = std::max(rate, std::abs(norms_.dot(only, direction, stiffness)) / weight);
      }
    }
  };
  take_quotients();
  // The correction may shift a field to its boundary value, which takes no stiffness at all. One
  // inverse iteration gives a change that vanishes there.
  factors().solve(mass, direction);
  take_quotients();
  return rate;
}

bool Group::finish_iteration(std::string_view method, std::span<const double> step) {
  if (++iterations_since_obstacle_ > obstacle_memory) {
    obstacle_.clear();
  }
  updates_.clear();
  for (const int field : fields_) {
    updates_.emplace_back(equations_.setup().model.fields()[field].name,
                          norms_.relative(field, step));
  }
  equations_.setup().monitor.record({attempt_.stage, std::string(method), ++iterations_, updates_},
                                    equations_.discretisation().team());
  for (const int field : fields_) {
    if (!(norms_.absolute(field, equations_.values) < blown_up_size)) {
      forget_measurements();
      throw NotConverged("the iteration has blown up");
    }
  }
  if (!in_pseudo_time_ && size(step) <= attempt_.tolerance) {
    return true;
  }
  if (iterations_ >= attempt_.max_iterations && std::isfinite(size(step)) &&
      std::isfinite(contraction())) {
    valid_ = equations_.values;
  }
  require_iterations_left();
  if (iterations_ == 1 && size(step) > attempt_.reach) {
    throw NotConverged("the start is not close to a solution");
  }
  return false;
}

} // namespace thermovem
