#include "simulation/accuracy/sensitivities.hpp"

#include "simulation/accuracy/differences.hpp"
#include "solvers/adjoint/adjoint.hpp"
#include "solvers/linear/vectors.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <memory>

namespace thermovem {
namespace {

/// Of the adjoints, and of the solves where there are none: well beyond the six digits promised.
constexpr double sensitivity_accuracy = 1e-10;

/// Calls `evaluate` with the parameter at a value, and then puts it back.
template <class Evaluate>
std::vector<double> with_value(Model& model, int parameter, double value, Evaluate evaluate) {
  const std::optional<double> before = model.scope().given_value(parameter);
  try {
    model.set_parameter(parameter, value);
    std::vector<double> result = evaluate();
    model.set_parameter(parameter, before);
    return result;
  } catch (...) {
    model.set_parameter(parameter, before);
    throw;
  }
}

std::vector<double> numbers_of(Problem& problem, const Quantities& quantities) {
  Snapshot snapshot(problem);
  std::vector<double> numbers;
  for (const auto& named : flatten(quantities.evaluate(snapshot))) {
    numbers.push_back(named.second);
  }
  return numbers;
}

/// The state, made to meet the boundary conditions.
std::vector<double> lifted_state(Problem& problem) {
  std::vector<double> lifted = problem.values;
  for (const int field : fields_of(problem.setup().model, problem.setup().sweep_order)) {
    problem.impose(field, lifted);
  }
  return lifted;
}

std::vector<double> whole_residual(Problem& problem) {
  std::vector<double> residual(problem.values.size());
  problem.assembler().residual(problem.setup().sweep_order, problem.state(), residual);
  return residual;
}

/// How the quantities follow the parameters' present values, to first order.
class Response {
public:
  Response(Problem& problem, const Quantities& quantities, Attempt attempt)
      : problem_(problem), quantities_(quantities), attempt_(std::move(attempt)),
        solves_(has_data_of_fields(problem.setup().model)),
        numbers_(numbers_of(problem, quantities)), lifted_(lifted_state(problem)),
        residual_(whole_residual(problem)) {
    AdjointSolver solver(problem);
    Snapshot snapshot(problem);
    for (int number = 0; number < std::ssize(numbers_); ++number) {
      std::vector<double> gradient = quantities.gradient(snapshot, number).by_state;
      round_off_.push_back(
          round_off_of(problem.discretisation(), numbers_[number], gradient, problem.values));
      if (!solves_) {
        adjoints_.push_back(solver.solve(std::move(gradient), sensitivity_accuracy));
      }
    }
    if (solves_) {
      problem.setup().monitor.notice_once("prescribed values depend on the fields, so the "
                                          "sensitivities take four solves for each parameter");
      attempt_.tolerance = std::min(attempt_.tolerance, 0.01 * sensitivity_accuracy);
      attempt_.starts_close = true;
      attempt_.stage = "a changed parameter";
      numbers_ = solved_numbers();
      scale(attempt_.tolerance / std::numeric_limits<double>::epsilon() / 100, round_off_);
    }
  }

  [[nodiscard]] const std::vector<double>& round_off() const { return round_off_; }

  std::vector<double> changes() {
    std::vector<double> changes = solves_ ? solved_numbers() : numbers_of(problem_, quantities_);
    add(-1, numbers_, changes);
    if (!solves_) {
      std::vector<double> lift = lifted_state(problem_);
      std::vector<double> residual = whole_residual(problem_);
      add(-1, lifted_, lift);
      add(-1, residual_, residual);
      for (std::size_t i = 0; i < changes.size(); ++i) {
        changes[i] += problem_.discretisation().dot(adjoints_[i].remainder, lift);
        changes[i] -= problem_.discretisation().dot(adjoints_[i].weights, residual);
      }
    }
    return changes;
  }

private:
  std::vector<double> solved_numbers() {
    const std::vector<double> before = problem_.values;
    try {
      problem_.solve(attempt_);
      problem_.recover_multipliers();
      std::vector<double> numbers = numbers_of(problem_, quantities_);
      problem_.values = before;
      return numbers;
    } catch (...) {
      problem_.values = before;
      throw;
    }
  }

  Problem& problem_;
  const Quantities& quantities_;
  Attempt attempt_;
  bool solves_;
  std::vector<double> numbers_, lifted_, residual_; ///< At the solution.
  std::vector<Adjoint> adjoints_;
  std::vector<double> round_off_;
};

} // namespace

double round_off_of(const Discretisation& discretisation, double value,
                    std::span<const double> gradient, std::span<const double> state) {
  const double size = std::abs(value) +
                      discretisation.total([&](int i) { return std::abs(gradient[i] * state[i]); });
  constexpr double operations = 16; // That each term has been through.
  return operations * std::numeric_limits<double>::epsilon() * size;
}

std::vector<std::vector<double>> find_sensitivities(Problem& problem, const Quantities& quantities,
                                                    std::span<const int> parameters,
                                                    const Attempt& attempt) {
  Monitor& monitor = problem.setup().monitor;
  const Monitor::Timer timer(monitor, "sensitivities");
  Model& model = problem.setup().model;
  Response response(problem, quantities, attempt);
  std::vector<std::vector<double>> derivatives(response.round_off().size());
  for (const int parameter : parameters) {
    const std::vector<Difference> found = differentiate(
        [&](double value) {
          return with_value(model, parameter, value, [&] { return response.changes(); });
        },
        model.uniform({Variable::Kind::parameter, parameter}), response.round_off());
    for (std::size_t i = 0; i < found.size(); ++i) {
      derivatives[i].push_back(found[i].derivative);
    }
    if (std::ranges::any_of(found, &Difference::is_doubtful)) {
      const std::string& name = model.scope().parameter_name(parameter);
      monitor.warn("sensitivity to " + name,
                   {"unresolved",
                    fmt::format("The sensitivities to {} are doubtful: the equations or the "
                                "quantities do not change smoothly with it. Smooth the formulas "
                                "that switch with it, or compare runs at two of its values.",
                                name)});
    }
  }
  return derivatives;
}

std::function<std::vector<double>()> linear_response(Problem& problem, const Quantities& quantities,
                                                     const Attempt& attempt) {
  return [response = std::make_shared<Response>(problem, quantities, attempt)] {
    return response->changes();
  };
}

void require_variable(Problem& problem, int parameter, const Value& name) {
  Model& model = problem.setup().model;
  try {
    differentiate(
        [&](double value) {
          return with_value(model, parameter, value, [&] {
            lifted_state(problem);
            return std::vector<double>();
          });
        },
        model.uniform({Variable::Kind::parameter, parameter}), {});
  } catch (const InputError& error) {
    name.fail(fmt::format("there is no derivative by '{}', because it cannot be changed alone: {}",
                          name.text, error.what()));
  }
}

} // namespace thermovem
