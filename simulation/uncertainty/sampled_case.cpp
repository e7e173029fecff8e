#include "simulation/uncertainty/sampled_case.hpp"

#include "framework/case/case_file.hpp"
#include "simulation/accuracy/sensitivities.hpp"
#include "simulation/checks/inflow.hpp"
#include "simulation/description.hpp"
#include "simulation/stability.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <iterator>
#include <numeric>
#include <tuple>
#include <utility>

namespace thermovem::uncertainty {
namespace {

/// Each derivative costs a residual, and those by a field's later terms are next to nothing.
constexpr std::size_t most_derivatives = 256;
/// Of a standard variable. A control variate needs only a few digits.
constexpr double derivative_step = 0.01;
/// From further away than this share of a field's variation, Newton's method may change branches.
constexpr double longest_first_correction = 0.5;
/// Of the way from one draw to another. If even this is too long, the branch probably ends.
constexpr double shortest_stride = 0.125;
/// The data are checked against the quadrature in this many samples, and then in one of this many.
constexpr int data_checks = 32;

/// The case is valid as it stands, so a fault here is one of its inputs'.
std::unique_ptr<MeshedCase> with_inputs(MeshedCase& plain, RandomInputs& random) {
  const auto make = [&](std::optional<int> only_field) {
    return std::make_unique<MeshedCase>(
        plain, plain.mesh(), plain.order(),
        random.at_medians(table_or_empty(plain.case_table(), "parameters")),
        [&](Scope& scope) { random.define(scope, only_field); });
  };
  try {
    return make({});
  } catch (const InputError&) {
    try {
      make(-1);
    } catch (const InputError& error) {
      plain.case_table()
          .find("uncertain")
          ->fail(std::string("the case is not valid with these inputs at their medians: ") +
                 error.what());
    }
    for (int input = 0; input < std::ssize(random.inputs()); ++input) {
      try {
        std::ignore = random.field(input) != nullptr ? make(input) : nullptr;
      } catch (const InputError& error) {
        const Value& source = random.inputs()[input].source;
        source.fail(fmt::format("'{}' cannot be a random field, because of this use: {}. Remove "
                                "correlation_length, or give that use a parameter of its own",
                                source.name, error.what()));
      }
    }
    throw;
  }
}

} // namespace

SampledCase::SampledCase(MeshedCase& plain, RandomInputs& random, bool with_fields)
    : random_(random), case_(with_inputs(plain, random)) {
  variables = random.variables();
  for (const Input& input : random.inputs()) {
    inputs.push_back(input.source.name);
  }
  const auto found = find_switching(plain.case_table());
  for (const Quantities::Number& number : case_->quantities().numbers()) {
    quantities.push_back(number.name);
    switching.push_back(found.at(number.quantity));
  }
  if (!with_fields) {
    return;
  }
  Model& model = case_->model();
  fields_ = output_fields(model);
  for (int input = 0; input < std::ssize(inputs); ++input) {
    if (const std::string& name = inputs[input]; random.field(input) != nullptr) {
      std::erase_if(fields_, [&](const OutputField& field) { return field.name == name; });
      fields_.push_back({name, {name}});
    }
  }
  std::vector<Expression> formulas;
  for (const OutputField& field : fields_) {
    for (const std::string& name : field.formulas) {
      Value formula;
      formula.type = Value::Type::text;
      formula.text = name;
      formulas.push_back(model.formulas().scalar(formula, true));
    }
  }
  projection_.emplace(case_->problem().discretisation(), formulas);
}

void SampledCase::set(const Draw& draw) {
  case_->forget_snapshot();
  if (const std::optional<Continuation>& path = case_->controls().steady.continuation) {
    case_->model().scope().set_parameter(path->parameter, std::nullopt);
  }
  random_.set(case_->model(), draw);
}

void SampledCase::solve_afresh(const Draw& draw) {
  SteadyPlan plan = case_->controls().steady;
  set(draw);
  plan.set_first_guess(case_->problem());
  if (plan.continuation) {
    plan.continuation->to =
        case_->model().uniform({Variable::Kind::parameter, plan.continuation->parameter});
  }
  solve_steady(case_->problem(), plan, Start::first_guess);
  if (plan.continuation) {
    set(draw);
  }
}

bool SampledCase::follow(Draw from, const Draw& to) {
  Problem& problem = case_->problem();
  from.resize(to.size());
  Attempt attempt = case_->controls().steady.attempt;
  attempt.starts_close = true;
  attempt.reach = problem.has_feedback() ? longest_first_correction : INFINITY;
  const double tolerance = attempt.tolerance;
  for (double place = 0, stride = 1; stride >= shortest_stride;) {
    const double next = std::min(1.0, place + stride);
    Draw draw = to;
    for (std::size_t i = 0; i < draw.size(); ++i) {
      draw[i] = std::lerp(from[i], to[i], next);
    }
    attempt.tolerance = next == 1 ? tolerance : std::max(tolerance, rough_tolerance);
    const std::vector<double> reached = problem.values;
    try {
      set(draw);
      problem.solve(attempt);
      if ((place = next) == 1) {
        return true;
      }
    } catch (const NotConverged&) {
      problem.values = reached;
      stride /= 2;
    } catch (const OutOfRange&) {
      return false;
    }
  }
  return false;
}

void SampledCase::solve_at(const Draw& draw) {
  Draw from = std::exchange(last_, {});
  const Draw middle(draw.size());
  if (from.empty() || separation(variables, draw, middle) < separation(variables, draw, from)) {
    case_->problem().values = centre_state_;
    from = middle;
  }
  if (!follow(from, draw)) {
    solve_afresh(draw); // A sample fails only where a run of its own would.
  }
}

Sample SampledCase::measure() {
  Monitor& monitor = case_->monitor();
  monitor.forget_warnings();
  const auto of_case = std::ssize(monitor.warnings());
  settle_stability(case_->problem(), case_->terms(), case_->controls());
  case_->problem().recover_multipliers();
  check_inflow(case_->snapshot(), case_->terms());
  case_->measure();
  ++measured_;
  case_->check(measured_ <= data_checks || measured_ % data_checks == 0);
  monitor.summary().history.clear();
  Sample sample;
  sample.warnings = monitor.warnings();
  sample.warnings.erase(sample.warnings.begin(), sample.warnings.begin() + of_case);
  sample.inputs = random_.values();
  for (const auto& number : flatten(monitor.summary().quantities)) {
    sample.outputs.push_back(number.second);
  }
  if (projection_) {
    const Monitor::Timer timer(monitor, "fields");
    std::vector<double> change = projection_->coefficients(case_->snapshot());
    if (centre_fields_.empty()) {
      centre_fields_ = change;
    }
    std::ranges::transform(change, centre_fields_, change.begin(), std::minus());
    sample.fields.assign(change.begin(), change.end());
    std::ranges::copy(projection_->random_sums(change), std::back_inserter(sample.outputs));
  }
  return sample;
}

Sample SampledCase::centre() {
  const std::string place = "with the uncertain inputs at their medians: ";
  try {
    solve_afresh({});
    Sample sample = measure();
    centre_state_ = case_->problem().values;
    centre_quantities_.assign(sample.outputs.begin(),
                              sample.outputs.begin() + std::ssize(quantities));
    return sample;
  } catch (const NotConverged& failure) {
    throw NotConverged(place + failure.what());
  } catch (const InputError& error) {
    throw InputError(place + error.what());
  }
}

Sample SampledCase::at(const Draw& draw) {
  Sample failed;
  try {
    solve_at(draw);
    Sample sample = measure();
    last_ = draw;
    return sample;
  } catch (const NotConverged& failure) {
    failed.failure = failure.what();
  } catch (const InputError& error) {
    failed.failure = error.what();
  }
  failed.inputs = random_.values();
  return failed;
}

void SampledCase::return_to_centre() {
  set({});
  case_->problem().values = centre_state_;
  last_.clear();
}

std::vector<double> SampledCase::least_noise() {
  return_to_centre();
  const double tolerance = case_->controls().steady.attempt.tolerance;
  std::vector<double> noise;
  for (int number = 0; number < std::ssize(quantities); ++number) {
    const double value = centre_quantities_[number];
    const double round_off = round_off_of(
        case_->problem().discretisation(), value,
        case_->quantities().gradient(case_->snapshot(), number).by_state, centre_state_);
    noise.push_back(tolerance * std::abs(value) + (std::isfinite(round_off) ? round_off : 0));
  }
  if (projection_) {
    for (const double sum : projection_->random_sums(centre_fields_)) {
      noise.push_back(tolerance * std::abs(sum));
    }
  }
  return noise;
}

std::vector<std::vector<double>> SampledCase::gradients() {
  std::vector<std::vector<double>> gradients(quantities.size());
  const Monitor::Timer timer(case_->monitor(), "sensitivities");
  try {
    return_to_centre();
    const auto response =
        linear_response(case_->problem(), case_->quantities(), case_->controls().steady.attempt);
    const std::size_t count = std::min(variables.size(), inputs.size() + most_derivatives);
    for (std::size_t variable = 0; variable < count; ++variable) {
      Draw draw(variable + 1);
      draw.back() = derivative_step;
      set(draw);
      const std::vector<double> changes = response();
      for (std::size_t i = 0; i < gradients.size(); ++i) {
        gradients[i].push_back(changes[i] / derivative_step);
      }
    }
  } catch (const NotConverged&) {
    // Without a linear model it takes more samples, but the result is as good.
  } catch (const InputError&) {
    // The same.
  }
  for (std::vector<double>& gradient : gradients) {
    if (!std::isfinite(std::accumulate(gradient.begin(), gradient.end(), 0.0))) {
      gradient.clear();
    }
  }
  return gradients;
}

} // namespace thermovem::uncertainty
