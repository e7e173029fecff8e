#include "simulation/run.hpp"

#include "framework/case/case_file.hpp"
#include "framework/support/suggest.hpp"
#include "simulation/accuracy/assess.hpp"
#include "simulation/advice.hpp"
#include "simulation/measures/rest.hpp"
#include "simulation/uncertainty/plan.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>

namespace thermovem {
namespace {

Value formula_value(const std::string& text) {
  Value value;
  value.type = Value::Type::text;
  value.text = text;
  value.key = "formula";
  value.origin = "\"" + text + "\"";
  return value;
}

} // namespace

Simulation::Run::Run(std::string title, Value case_as_read, Options options)
    : title_(std::move(title)), context_(std::move(case_as_read), std::move(options)),
      current_(std::make_unique<MeshedCase>(context_)),
      plan_(read_accuracy_plan(context_.resolved_case, *current_)) {
  uncertainty::read_plan(case_table(), model().scope()); // A single run only checks it.
  context_.monitor.keep_warnings();
}

std::unique_ptr<Simulation::Run> Simulation::Run::with_parameter(const std::string& name,
                                                                 double value) const {
  Value changed = context_.case_as_read;
  Value parameters = table_or_empty(changed, "parameters");
  const Value* known = parameters.find(name);
  if (known == nullptr) {
    std::vector<std::string> names;
    std::ranges::transform(parameters.items, std::back_inserter(names), &Value::name);
    parameters.fail("there is no parameter '" + name + "'; " + suggest(name, names, "parameters"));
  }
  if (!std::isfinite(value)) {
    known->fail("must be set to a finite number");
  }
  Value entry = *known;
  entry.type = Value::Type::number;
  entry.number = value;
  entry.items.clear();
  set_entry(parameters, std::move(entry));
  set_entry(changed, std::move(parameters));
  auto run = std::make_unique<Run>(title_, std::move(changed), context_.options);
  // A run in time starts from its own initial state.
  if (current_->has_solution() && !current_->controls().time) {
    try {
      run->start_from(stored_state());
    } catch (const InputError&) {
      run->context_.monitor.observer().notice(
          "the parameter changed the domain, so the last solution is not used");
    }
  }
  return run;
}

void Simulation::Run::solve() {
  Monitor& monitor = context_.monitor;
  Summary& summary = monitor.summary();
  monitor.forget_warnings();
  summary.failure.clear();
  summary.history.clear();
  summary.converged = false;
  summary.iterations = summary.total_iterations = summary.factorisations = 0;
  monitor.linear_iterations = monitor.longest_linear_solve = monitor.multigrid_setups = 0;
  monitor.iteration_bytes = 0;
  accuracy_ = {};
  monitor.observer().phase("solve");
  const auto keep_what_there_is = [&](const std::string& failure) {
    summary.failure = failure;
    if (!current_->controls().time) {
      summary.iterations = summary.history.empty() ? 0 : summary.history.back().number;
    }
    try {
      current_->problem().recover_multipliers();
      current_->measure();
    } catch (const InputError&) {
      // The failure is the news, not what cannot be measured after it.
    }
    current_->prepare_for_readers();
  };
  try {
    if (current_->controls().time) {
      current_->follow_in_time(*this);
      current_->report();
    } else {
      solve_and_assess(current_, plan_, accuracy_);
    }
  } catch (const NotConverged& failure) {
    current_->forget_snapshot();
    keep_what_there_is(failure.what() + advice(current_->problem(), current_->terms(),
                                               current_->controls(), context_.solvers.settings));
    throw NotConverged(summary.failure);
  } catch (const Interrupted& interruption) {
    keep_what_there_is(interruption.what());
    throw;
  }
  current_->prepare_for_readers();
  summary.converged = true;
}

std::vector<double> Simulation::Run::probe(const std::string& formula,
                                           std::span<const Position> positions,
                                           std::optional<double> fill) {
  return probe_at(current_->instruments(), current_->snapshot(), formula_value(formula), positions,
                  fill);
}

const ShapedMesh& Simulation::Run::plane() const {
  if (any_mesh().plane() == nullptr) {
    throw InputError("the mesh is 3D, but a writer or a program asks for a plane one; it must use "
                     "AnySolution, of thermovem/solid_solution.hpp");
  }
  return *any_mesh().plane();
}

const Mesh& Simulation::Run::mesh() const { return plane(); }

std::optional<Point> Simulation::Run::on_curve(int edge, double s) const {
  const Path path = path_of_edge(plane(), plane().arcs, edge);
  return path.is_curved() ? std::optional(path.at(s)) : std::nullopt;
}

std::vector<CellPoint> Simulation::Run::locate(Point position) const {
  std::ignore = plane();
  std::vector<CellPoint> points;
  std::ranges::transform(locations(position), std::back_inserter(points), in_plane);
  return points;
}

std::vector<std::vector<double>>
Simulation::Run::evaluate(std::span<const std::string> formulas,
                          std::span<const CellPoint> points) const {
  std::ignore = plane();
  std::vector<Location> places(points.size());
  std::ranges::transform(points, places.begin(), location_of);
  return evaluate_at(formulas, places);
}

std::vector<std::vector<double>>
Simulation::Run::evaluate_at(std::span<const std::string> formulas,
                             std::span<const Location> points) const {
  std::vector<Expression> expressions;
  for (const std::string& formula : formulas) {
    expressions.push_back(current_->model().formulas().scalar(formula_value(formula), true));
  }
  const Sampler sampler(current_->problem().discretisation(), expressions);
  return sampler.at(current_->snapshot().state_for(sampler), points);
}

std::vector<std::string> Simulation::Run::fields_at_rest() const {
  return round_off_fields(current_->snapshot(), current_->terms());
}

std::string Simulation::Run::resolved_case() const { return to_toml(context_.resolved_case); }

} // namespace thermovem
