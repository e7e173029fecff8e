#include "simulation/meshed_case.hpp"

#include "framework/assembly/input_range.hpp"
#include "framework/case/case_file.hpp"
#include "framework/names/case_mesh.hpp"
#include "framework/repair/gaps.hpp"
#include "framework/support/parallel.hpp"
#include "simulation/checks/checks.hpp"
#include "simulation/checks/data.hpp"
#include "simulation/checks/inflow.hpp"
#include "simulation/coarse_mesh.hpp"
#include "simulation/description.hpp"
#include "simulation/measures/balances.hpp"
#include "simulation/measures/diagnostics.hpp"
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

Value with_entry(Value table, Value entry) {
  set_entry(table, std::move(entry));
  return table;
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

RunContext::RunContext(Value case_table, Options options_given)
    : case_as_read(checked(std::move(case_table))), resolved_case(case_as_read),
      options(std::move(options_given)), monitor(options.observer),
      loader(options.plugin_path, [this](const std::string& text) { monitor.notice_once(text); }),
      parameters(table_or_empty(case_as_read, "parameters")),
      solvers(resolved_case, parameters, loader) {}

MeshedCase::MeshedCase(RunContext& context)
    : context_(context), model_(context.case_as_read, context.loader),
      mesh_table_(table_or_empty(context.case_as_read, "mesh")), mesh_(read_own_mesh()),
      controls_(connect(context.resolved_case,
                        [&](const std::string& text) { monitor().notice_once(text); })),
      initial_(read_field_formulas(table_or_empty(case_table(), "initial"), model_)),
      exact_(table_or_empty(case_table(), "exact"), model_), terms_(model_) {
  context.solvers.fit_to_mesh(mesh_.dimension());
  discretise();
  monitor().summary().unknowns = count_unknowns(*problem_);
  prepare_for_readers();
}

MeshedCase::MeshedCase(const MeshedCase& other, Value mesh_table)
    : context_(other.context_), model_(context_.case_as_read, context_.loader),
      mesh_table_(std::move(mesh_table)), mesh_([&] {
        Value scratch = with_entry(context_.case_as_read, mesh_table_);
        return read_mesh(scratch, [](const std::string&) {});
      }()),
      controls_(connect_other_mesh()),
      initial_(read_field_formulas(table_or_empty(case_table(), "initial"), model_)),
      exact_(table_or_empty(case_table(), "exact"), model_), terms_(model_) {
  discretise();
}

MeshedCase::MeshedCase(const MeshedCase& other, AnyMesh mesh, int order)
    : MeshedCase(other, std::move(mesh), order,
                 table_or_empty(other.context_.case_as_read, "parameters"), [](Scope&) {}) {}

MeshedCase::MeshedCase(const MeshedCase& other, AnyMesh mesh, int order, Value parameters,
                       const std::function<void(Scope&)>& redefine)
    : context_(other.context_),
      model_(with_entry(context_.case_as_read, std::move(parameters)), context_.loader),
      mesh_(adopt_mesh(other, std::move(mesh))), controls_([&] {
        redefine(model_.scope());
        return connect_other_mesh();
      }()),
      initial_(read_field_formulas(table_or_empty(case_table(), "initial"), model_)),
      exact_(table_or_empty(case_table(), "exact"), model_), terms_(model_) {
  controls_.order = order;
  controls_.steady.attempt = other.controls_.steady.attempt;
  discretise();
}

AnyMesh MeshedCase::adopt_mesh(const MeshedCase& other, AnyMesh mesh) {
  model_.scope().define_space(mesh.dimension(), mesh.radial(),
                              table_or_empty(case_table(), "mesh"));
  model_.scope().selected_boundaries = other.model_.scope().selected_boundaries;
  return mesh;
}

AnyMesh MeshedCase::read_mesh(Value& case_table,
                              const std::function<void(const std::string&)>& notice) {
  const Monitor::Timer timer(monitor(), "mesh");
  monitor().observer().phase("mesh");
  AnyMesh mesh;
  team().together(
      [&] { mesh = mesh_of_case(case_table, model_.scope(), context_.loader, notice); });
  return mesh;
}

AnyMesh MeshedCase::read_own_mesh() {
  AnyMesh mesh = read_mesh(context_.resolved_case,
                           [&](const std::string& text) { monitor().notice_once(text); });
  const Monitor::Timer timer(monitor(), "mesh");
  for (const Warning& warning : mesh_warnings(mesh)) {
    monitor().warn("gaps in the mesh", warning);
  }
  return mesh;
}

Controls MeshedCase::connect(Value& case_table,
                             const std::function<void(const std::string&)>& notice) {
  const Monitor::Timer timer(monitor(), "model");
  team().together([&] { model_.connect(mesh_, family_of); });
  std::ranges::for_each(model_.scope().remarks, notice);
  add_defaults(model_, case_table);
  return {case_table, model_, context_.solvers.settings};
}

/// The remarks count the mesh's facets, and the user knows only the case's own mesh.
Controls MeshedCase::connect_other_mesh() {
  Value scratch = context_.case_as_read;
  return connect(scratch, [](const std::string&) {});
}

void MeshedCase::discretise() {
  const bool steady = !controls_.time;
  {
    const Monitor::Timer timer(monitor(), "spaces");
    monitor().observer().phase("spaces");
    require_room(mesh_, model_, order(), team());
    std::vector<std::span<const char>> regions;
    for (const Physics& physics : model_.physics()) {
      regions.emplace_back(physics.active);
    }
    domain_.emplace(mesh_, tree_.emplace(mesh_).cells(), team(),
                    thread_count(context_.options.threads, team()), regions);
    setup_.emplace(Setup{*domain_, *tree_, model_, monitor(), *context_.solvers.coupling,
                         *context_.solvers.linear, controls_.saddle_point, controls_.sweep_order,
                         exact_.sources(terms_, steady), context_.solvers.method});
    problem_ = std::make_unique<Problem>(*setup_, order());
  }
  const Monitor::Timer timer(monitor(), "checks");
  controls_.steady.set_first_guess = [this, steady](Problem& problem) {
    set_first_state(problem, initial_, steady);
  };
  controls_.steady.set_first_guess(*problem_);
  require_well_posed(*problem_, steady);
  quantities_.emplace(table_or_empty(context_.resolved_case, "quantities"), instruments(), steady);
}

StoredState MeshedCase::stored_state() const {
  StoredState state = capture_state(*problem_, clock_);
  state.integrals = quantities_->integrals;
  // A state file holds finite numbers only.
  std::erase_if(state.integrals, [](const auto& of) { return !std::isfinite(of.second); });
  return state;
}

void MeshedCase::start_from(const StoredState& state) {
  const Monitor::Timer timer(monitor(), "transfer");
  std::vector<int> given;
  for (const auto& entry : initial_) {
    given.push_back(entry.first);
  }
  if (controls_.time && state.time > controls_.time->end) {
    context_.resolved_case.find("time")->find("end")->fail(
        "lies before the time of " + state.origin + ", " + std::to_string(state.time) +
        "; raise it");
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
      monitor().warn("start of " + name,
                     {"model", fmt::format("{} counts from t = {:g} only, since {} does not hold "
                                           "it. Run from the start to have it whole.",
                                           name, state.time, state.origin)});
      monitor().keep_warnings();
    }
  }
  has_solution_ = true;
  prepare_for_readers();
}

void MeshedCase::find_steady_state() {
  monitor().forget_warnings();
  const std::size_t kept = monitor().warnings().size();
  monitor().summary().history.clear();
  stability_.clear();
  snapshot_.reset();
  const std::optional<Continuation>& path = controls_.steady.continuation;
  if (path) {
    model_.set_parameter(path->parameter, std::nullopt);
  }
  monitor().summary().iterations =
      solve_steady(*problem_, controls_.steady,
                   has_solution_ ? Start::earlier_solution : guess_from_coarser_mesh(*this));
  if (path) {
    model_.set_parameter(path->parameter, std::nullopt); // Its formula may name other parameters.
  }
  stability_ = settle_stability(*problem_, terms_, controls_);
  problem_->recover_multipliers();
  {
    const Monitor::Timer timer(monitor(), "warnings");
    check_inflow(snapshot(), terms_);
  }
  has_solution_ = true;
  iterations_ = monitor().summary().iterations;
  history_ = monitor().summary().history;
  warnings_ = monitor().warnings();
  warnings_.erase(warnings_.begin(), warnings_.begin() + static_cast<std::ptrdiff_t>(kept));
}

void MeshedCase::follow_in_time(const Solution& solution) {
  const TimePlan& plan = *controls_.time;
  snapshot_.reset();
  for (const int field : fields_of(model_, controls_.sweep_order)) {
    if (!has_solution_ && !initial_.contains(field)) {
      monitor().notice_once(model_.fields()[field].name +
                            " is not in [initial], so it starts at zero");
    }
  }
  if (controls_.steady.continuation) {
    monitor().notice_once("solver.continuation is not used in a time-dependent run");
  }
  Summary& summary = monitor().summary();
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
      const Monitor::Timer timer(monitor(), "quantities");
      summary.quantities = quantities_->evaluate(snapshot());
    }
    {
      const Monitor::Timer timer(monitor(), "warnings");
      // Adaptive steps follow a sudden start down to layers that no mesh has, and nobody asks for.
      const bool is_seen = !plan.tolerance || step.output_due || quantities_->has_extremes();
      bounds.inspect(snapshot(), terms_, true, is_seen);
    }
    prepare_for_readers();
    monitor().observer().step(step, solution);
    snapshot_.reset();
    if (stepper.finished()) {
      has_solution_ = true;
      return;
    }
  }
}

void MeshedCase::measure() {
  monitor().observer().phase("quantities");
  snapshot_.reset();
  prepare_for_readers();
  Summary& summary = monitor().summary();
  {
    const Monitor::Timer timer(monitor(), "quantities");
    summary.unknowns = count_unknowns(*problem_);
    summary.ranges = nodal_ranges(*problem_);
    summary.divergence = relative_divergence(snapshot());
    summary.quantities = quantities_->evaluate(snapshot());
    summary.balances = balances(snapshot(), terms_);
  }
  const Monitor::Timer timer(monitor(), "errors");
  summary.errors = exact_.errors(snapshot());
}

void MeshedCase::report() {
  Summary& summary = monitor().summary();
  if (!controls_.time) {
    summary.iterations = iterations_;
    summary.history = history_;
    monitor().forget_warnings();
    for (const Warning& warning : warnings_) {
      monitor().warn(warning.text, warning);
    }
  }
  measure();
  check(true);
}

void MeshedCase::check(bool with_data) {
  const Summary& summary = monitor().summary();
  quantities_->require_finite(summary.quantities);
  const Monitor::Timer timer(monitor(), "warnings");
  if (!controls_.time) {
    BoundsCheck().inspect(snapshot(), terms_, false, true);
  }
  if (with_data) {
    check_data(*problem_);
  }
  check_resolution(snapshot(), terms_);
  check_corners(snapshot(), terms_, flows_, summary);
  check_model(snapshot(), terms_, summary);
}

Instruments MeshedCase::instruments() {
  return {*problem_, terms_, [this]() -> const AnyLocator& { return locator(); }, flows_};
}

const AnyLocator& MeshedCase::locator() const {
  return locator_ ? *locator_ : locator_.emplace(mesh_);
}

Snapshot& MeshedCase::snapshot() const {
  return snapshot_ ? *snapshot_ : snapshot_.emplace(*problem_);
}

void MeshedCase::prepare_for_readers() const {
  if (team().size() > 1) {
    snapshot().begin_deriving();
  }
}

std::int64_t MeshedCase::unknowns() const {
  std::int64_t total = 0;
  for (const auto& of_physics : count_unknowns(*problem_)) {
    total += of_physics.second;
  }
  return total;
}

} // namespace thermovem
