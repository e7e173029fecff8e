#include "simulation/run.hpp"

#include "framework/assembly/input_range.hpp"
#include "framework/case/case_file.hpp"
#include "framework/names/case_mesh.hpp"
#include "framework/repair/gaps.hpp"
#include "framework/support/parallel.hpp"
#include "framework/support/suggest.hpp"
#include "simulation/advice.hpp"
#include "simulation/checks/checks.hpp"
#include "simulation/checks/data.hpp"
#include "simulation/checks/inflow.hpp"
#include "simulation/measures/balances.hpp"
#include "simulation/measures/diagnostics.hpp"
#include "simulation/measures/rest.hpp"
#include "simulation/measures/time_integrals.hpp"
#include "simulation/room.hpp"
#include "simulation/stability.hpp"
#include "simulation/state/first_state.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <iterator>

namespace thermovem {
namespace {

Value checked(Value case_table) {
  check_tables(case_table);
  return case_table;
}

Value formula_value(const std::string& text) {
  Value value;
  value.type = Value::Type::text;
  value.text = text;
  value.key = "formula";
  value.origin = "\"" + text + "\"";
  return value;
}

int thread_count(int asked, const Team& team) {
  constexpr int most = 1024;
  if (asked < 0 || asked > most) {
    throw InputError("--threads must be from 1 to 1024, or 0 for the cores available");
  }
  if (asked > 0) {
    return asked;
  }
  return team.size() > 1 ? 1 : available_threads();
}

} // namespace

Simulation::Run::Run(std::string title, Value case_as_read, Options options,
                     std::optional<AnyMesh> mesh)
    : title_(std::move(title)), case_as_read_(checked(std::move(case_as_read))),
      case_(case_as_read_), options_(std::move(options)), monitor_(options_.observer),
      loader_(options_.plugin_path,
              [this](const std::string& text) { monitor_.notice_once(text); }),
      model_(case_, loader_), solvers_(case_, model_, loader_), mesh_(read_mesh(std::move(mesh))),
      controls_(connect()), initial_(read_field_formulas(table_or_empty(case_, "initial"), model_)),
      exact_(table_or_empty(case_, "exact"), model_), terms_(model_) {
  discretise();
  monitor_.keep_warnings();
}

AnyMesh Simulation::Run::read_mesh(std::optional<AnyMesh> given) {
  const Monitor::Timer timer(monitor_, "mesh");
  monitor_.observer().phase("mesh");
  AnyMesh mesh;
  team().together([&] {
    mesh = mesh_of_case(case_, model_.scope(), loader_,
                        [&](const std::string& text) { monitor_.notice_once(text); });
  });
  for (const Warning& warning : mesh_warnings(mesh)) {
    monitor_.warn("gaps in the mesh", warning);
  }
  return given ? std::move(*given) : std::move(mesh);
}

Controls Simulation::Run::connect() {
  const Monitor::Timer timer(monitor_, "model");
  team().together([&] { model_.connect(mesh_, family_of); });
  for (const std::string& remark : model_.scope().remarks) {
    monitor_.notice_once(remark);
  }
  add_defaults(model_, case_);
  solvers_.fit_to_mesh(case_, model_, loader_);
  return {case_, model_, solvers_.settings};
}

void Simulation::Run::discretise() {
  const bool steady = !controls_.time;
  {
    const Monitor::Timer timer(monitor_, "spaces");
    monitor_.observer().phase("spaces");
    require_room(mesh_, model_, order(), team());
    domain_.emplace(mesh_, tree_.emplace(mesh_).cells(), team(),
                    thread_count(options_.threads, team()));
    setup_.emplace(Setup{*domain_, *tree_, model_, monitor_, *solvers_.coupling, *solvers_.linear,
                         controls_.saddle_point, controls_.sweep_order,
                         exact_.sources(terms_, steady), solvers_.method});
    problem_ = std::make_unique<Problem>(*setup_, order());
  }
  const Monitor::Timer timer(monitor_, "checks");
  controls_.steady.set_first_guess = [this, steady](Problem& problem) {
    set_first_state(problem, initial_, steady);
  };
  controls_.steady.set_first_guess(*problem_);
  require_well_posed(*problem_, steady);
  quantities_.emplace(table_or_empty(case_, "quantities"), instruments(), steady);
  monitor_.summary().unknowns = count_unknowns(*problem_);
}

std::unique_ptr<Simulation::Run> Simulation::Run::with_parameter(const std::string& name,
                                                                 double value) const {
  Value changed = case_as_read_;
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
  auto run = std::make_unique<Run>(title_, std::move(changed), options_);
  // A run in time starts from its own initial state.
  if (has_solution_ && !controls_.time) {
    try {
      run->start_from(stored_state());
    } catch (const InputError&) {
      run->monitor_.observer().notice(
          "the parameter changed the domain, so the last solution is not used");
    }
  }
  return run;
}

StoredState Simulation::Run::stored_state() const {
  StoredState state = capture_state(*problem_, clock_);
  state.integrals = quantities_->integrals;
  // A state file holds finite numbers only.
  std::erase_if(state.integrals, [](const auto& of) { return !std::isfinite(of.second); });
  return state;
}

void Simulation::Run::start_from(const StoredState& state) {
  const Monitor::Timer timer(monitor_, "transfer");
  std::vector<int> given;
  for (const auto& entry : initial_) {
    given.push_back(entry.first);
  }
  if (controls_.time && state.time > controls_.time->end) {
    case_.find("time")->find("end")->fail("lies before the time of " + state.origin + ", " +
                                          std::to_string(state.time) + "; raise it");
  }
  snapshot_.reset();
  clock_ = restore_state(state, *problem_, given);
  if (!controls_.time) {
    clock_ = {};
  }
  for (auto& [name, value] : quantities_->integrals) {
    const auto stored = std::ranges::find(state.integrals, name, &Named<double>::value_type::first);
    value = stored == state.integrals.end() ? 0 : stored->second;
    if (stored == state.integrals.end() && state.time > 0) {
      monitor_.warn("start of " + name,
                    {"model", fmt::format("{} counts from t = {:g} only, since {} does not hold "
                                          "it. Run from the start to have it whole.",
                                          name, state.time, state.origin)});
      monitor_.keep_warnings();
    }
  }
  has_solution_ = true;
}

void Simulation::Run::solve() {
  Summary& summary = monitor_.summary();
  monitor_.forget_warnings();
  summary.failure.clear();
  summary.history.clear();
  stability_.clear();
  summary.converged = false;
  summary.iterations = summary.total_iterations = summary.factorisations = 0;
  snapshot_.reset();
  monitor_.observer().phase("solve");
  const auto keep_what_there_is = [&](const std::string& failure) {
    summary.failure = failure;
    if (!controls_.time) {
      summary.iterations = summary.history.empty() ? 0 : summary.history.back().number;
    }
    try {
      problem_->recover_multipliers();
      measure();
    } catch (const InputError&) {
      // The failure is the news, not what cannot be measured after it.
    }
  };
  try {
    if (controls_.time) {
      follow_in_time(*controls_.time);
    } else {
      find_steady_state();
    }
  } catch (const NotConverged& failure) {
    snapshot_.reset();
    keep_what_there_is(failure.what() + advice(*problem_, terms_, controls_, solvers_.settings));
    throw NotConverged(summary.failure);
  } catch (const Interrupted& interruption) {
    keep_what_there_is(interruption.what());
    throw;
  }
  has_solution_ = true;
  measure();
  quantities_->require_finite(summary.quantities);
  check();
  summary.converged = true;
}

void Simulation::Run::find_steady_state() {
  if (const auto& path = controls_.steady.continuation) {
    model_.set_parameter(path->parameter, path->to);
  }
  monitor_.summary().iterations = solve_steady(*problem_, controls_.steady, has_solution_);
  stability_ = settle_stability(*problem_, terms_, controls_);
  problem_->recover_multipliers();
  const Monitor::Timer timer(monitor_, "warnings");
  check_inflow(snapshot(), terms_);
}

void Simulation::Run::follow_in_time(const TimePlan& plan) {
  for (const int field : fields_of(model_, controls_.sweep_order)) {
    if (!has_solution_ && !initial_.contains(field)) {
      monitor_.notice_once(model_.fields()[field].name +
                           " is not in [initial], so it starts at zero");
    }
  }
  if (controls_.steady.continuation) {
    monitor_.notice_once("solver.continuation is not used in a time-dependent run");
  }
  Summary& summary = monitor_.summary();
  if (!has_solution_) {
    check_initial_data(*problem_, initial_);
  }
  BoundsCheck bounds;
  TimeStepper stepper(*problem_, plan, clock_);
  TimeIntegrals integrals(*quantities_, *problem_, stepper);
  for (TimeStep step = stepper.start();; step = stepper.advance()) {
    integrals.keep_step();
    summary.time = step;
    summary.iterations = summary.total_iterations;
    {
      const Monitor::Timer timer(monitor_, "quantities");
      summary.quantities = quantities_->evaluate(snapshot());
    }
    {
      const Monitor::Timer timer(monitor_, "warnings");
      // Adaptive steps follow a sudden start down to layers that no mesh has, and nobody asks for.
      const bool is_seen = !plan.tolerance || step.output_due || quantities_->has_extremes();
      bounds.inspect(snapshot(), terms_, true, is_seen);
    }
    monitor_.observer().step(step, *this);
    snapshot_.reset();
    if (stepper.finished()) {
      return;
    }
  }
}

void Simulation::Run::measure() {
  monitor_.observer().phase("quantities");
  snapshot_.reset();
  Summary& summary = monitor_.summary();
  {
    const Monitor::Timer timer(monitor_, "quantities");
    summary.ranges = nodal_ranges(*problem_);
    summary.divergence = relative_divergence(snapshot());
    summary.quantities = quantities_->evaluate(snapshot());
    summary.balances = balances(snapshot(), terms_);
  }
  const Monitor::Timer timer(monitor_, "errors");
  summary.errors = exact_.errors(snapshot());
}

void Simulation::Run::check() {
  const Monitor::Timer timer(monitor_, "warnings");
  if (!controls_.time) {
    BoundsCheck().inspect(snapshot(), terms_, false, true);
  }
  check_data(*problem_);
  check_resolution(snapshot(), terms_);
  check_corners(snapshot(), terms_, flows_, summary());
  check_model(snapshot(), terms_, summary());
}

std::vector<double> Simulation::Run::probe(const std::string& formula,
                                           std::span<const Position> positions,
                                           std::optional<double> fill) {
  return probe_at(instruments(), snapshot(), formula_value(formula), positions, fill);
}

const ShapedMesh& Simulation::Run::plane() const {
  if (mesh_.plane() == nullptr) {
    throw InputError("the mesh is 3D, but a writer or a program asks for a plane one; it must use "
                     "AnySolution, of thermovem/solid_solution.hpp");
  }
  return *mesh_.plane();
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
    expressions.push_back(model_.formulas().scalar(formula_value(formula), true));
  }
  const Sampler sampler(problem_->discretisation(), expressions);
  return sampler.at(snapshot().state_for(sampler), points);
}

std::vector<std::string> Simulation::Run::fields_at_rest() const {
  return round_off_fields(snapshot(), terms_);
}

std::string Simulation::Run::resolved_case() const { return to_toml(case_); }

Instruments Simulation::Run::instruments() {
  return {*problem_, terms_, [this]() -> const AnyLocator& { return locator(); }, flows_};
}

const AnyLocator& Simulation::Run::locator() const {
  return locator_ ? *locator_ : locator_.emplace(mesh_);
}

Snapshot& Simulation::Run::snapshot() const {
  return snapshot_ ? *snapshot_ : snapshot_.emplace(*problem_);
}

} // namespace thermovem
