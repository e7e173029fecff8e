#include "simulation/controls.hpp"

#include "framework/case/case_file.hpp"
#include "framework/support/launcher.hpp"
#include "framework/support/suggest.hpp"
#include "simulation/default_solver.hpp"
#include "solvers/multigrid/multigrid.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <iterator>
#include <numeric>

namespace thermovem {
namespace {

Settings read_solver(Value& case_table, Scope& scope, const Loader& loader) {
  Declaration d;
  d.text("coupling", "The nonlinear iteration").otherwise("'newton'");
  d.text("linear", "The linear solver; by default, the library that suits each system").optional();
  d.text("linear_method",
         "Whether to factorise each system whole, only its coarse level, or neither")
      .one_of({"automatic", "direct", "two_level", "multigrid"})
      .otherwise("'automatic'");
  d.number("tolerance", "The relative change at which a field has converged")
      .at_least(1e-15)
      .at_most(0.5)
      .otherwise("1e-8");
  d.integer("max_iterations", "For each solve").at_least(1).otherwise("200");
  d.texts("order", "The physics of a sweep").optional();
  d.any("continuation", "A parameter and its first value").optional();
  d.flag("coarse_start", "Start from the solution on a coarser mesh or at a lower order")
      .otherwise("true");
  d.flag("stability",
         "Whether to analyse a steady state's stability; by default, only that of rest")
      .optional();
  d.text("formulation", "Of the flow's linear systems")
      .one_of({"divergence_free", "saddle_point"})
      .otherwise("'divergence_free'");
  // A plugin's own table may stay in a case that uses another plugin for now.
  const Value table = table_or_empty(case_table, "solver");
  for (const Value& entry : table.items) {
    const auto is_named = [&](const Parameter& known) { return known.name == entry.name; };
    if (entry.type == Value::Type::table && std::ranges::none_of(d.parameters, is_named) &&
        std::ranges::count(loader.available(), entry.name) > 0) {
      d.any(entry.name, "A plugin's settings");
    }
  }
  return read_table(case_table, "solver", d, scope);
}

template <class Interface>
std::unique_ptr<Interface> make_plugin(Value& case_table, const Value& name, PluginKind kind,
                                       Scope& scope, Loader& loader) {
  const Plugin& plugin = loader.load(name, kind);
  Value solver = table_or_empty(case_table, "solver");
  const Settings settings = read_table(solver, plugin.name, plugin.declaration, scope);
  set_entry(case_table, std::move(solver));
  return plugin.create<Interface>(settings);
}

int read_order(Value& case_table, Model& model) {
  Declaration d;
  d.integer("order", "The polynomial order")
      .at_least(lowest_order)
      .at_most(model.dimension() == 3 ? highest_solid_order : highest_order)
      .otherwise("2");
  d.text("stabilisation", "The stabilising form").one_of({"dofi"}).otherwise("'dofi'");
  return read_table(case_table, "discretisation", d, model.scope()).integer("order");
}

/// Flows first: heat that nothing carries away yet would overshoot, and a first guess for a scalar
/// would be erased before the flow had felt it.
std::vector<int> default_sweep_order(const Model& model) {
  std::vector<int> order(model.physics().size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_partition(order.begin(), order.end(), [&](int physics) {
    return std::ranges::any_of(model.physics()[physics].fields, [&](int field) {
      return kind_of(model.fields()[field]) == SpaceKind::velocity;
    });
  });
  return order;
}

/// Those that are named come first.
void reorder(std::vector<int>& order, const Model& model, const Settings& solver) {
  std::vector<std::string> names;
  std::ranges::transform(model.physics(), std::back_inserter(names), &Physics::name);
  auto next = order.begin();
  for (const std::string& name : solver.texts("order")) {
    const auto physics = std::ranges::find(names, name) - names.begin();
    if (physics == std::ssize(names)) {
      solver.fail("order",
                  "there is no physics '" + name + "'; " + suggest(name, names, "physics"));
    }
    const auto place = std::find(next, order.end(), physics);
    if (place == order.end()) {
      solver.fail("order", "'" + name + "' is listed twice; name each physics once");
    }
    std::rotate(next++, place, place + 1);
  }
}

Continuation read_continuation(const Settings& solver, Model& model) {
  Declaration d;
  d.text("parameter", "An entry of [parameters]");
  d.number("from", "Its first value");
  const Settings settings(d, solver.value("continuation"), model.scope().evaluator());
  const int parameter = model.scope().parameter_index(settings.value("parameter"));
  return {settings.text("parameter"), parameter, settings.number("from"),
          model.uniform({Variable::Kind::parameter, parameter})};
}

TimePlan read_time(Value& case_table, Model& model, const Attempt& attempt) {
  Declaration d;
  d.number("end", "The final time").above(0);
  d.number("step", "The fixed step").above(0).optional();
  d.number("tolerance", "The relative error of a step").at_least(1e-12).at_most(0.5).optional();
  d.number("output_interval", "Between frames").above(0).optional();
  d.number("checkpoint_interval", "Between saved states").above(0).optional();
  const Settings settings = read_table(case_table, "time", d, model.scope());
  const auto given = [&](const char* key) {
    return settings.has(key) ? std::optional(settings.number(key)) : std::nullopt;
  };
  const double end = settings.number("end");
  if (!given("step") && !given("tolerance")) {
    settings.resolved().fail("needs step = ... for fixed steps, or tolerance = ... for steps that "
                             "follow the error");
  }
  for (const auto& [key, most] : {std::pair{"step", 1e8}, std::pair{"output_interval", 1e6}}) {
    if (end / given(key).value_or(end) > most) {
      settings.fail(key,
                    fmt::format("fits more than {:g} times into time.end; make it longer", most));
    }
  }
  return {end,
          given("step"),
          given("tolerance"),
          given("output_interval"),
          given("checkpoint_interval"),
          attempt};
}

} // namespace

Settings read_table(Value& parent, const std::string& name, const Declaration& declaration,
                    Scope& scope) {
  Value table = table_or_empty(parent, name);
  Settings settings(declaration, table, scope.evaluator());
  for (const Value& entry : settings.resolved().items) {
    if (table.find(entry.name) == nullptr) {
      set_entry(table, entry);
    }
  }
  if (!table.items.empty()) {
    set_entry(parent, std::move(table));
  }
  return settings;
}

void check_tables(const Value& case_table) {
  const std::vector<std::string> names{"parameters", "mesh",          "discretisation", "laws",
                                       "physics",    "initial",       "solver",         "time",
                                       "exact",      "quantities",    "profiles",       "output",
                                       "accuracy",   "sensitivities", "uncertain",      "sampling"};
  for (const Value& entry : case_table.items) {
    if (std::ranges::count(names, entry.name) == 0) {
      entry.fail("unknown table; " + suggest(entry.name, names, "tables"));
    }
    if (entry.type != Value::Type::table) {
      entry.fail("must be a table; write [" + entry.name + "] on a line above its keys");
    }
  }
}

Solvers::Solvers(Value& case_table, Scope& scope, Loader& loader)
    : settings(read_solver(case_table, scope, loader)),
      coupling(make_plugin<Coupling>(case_table, settings.value("coupling"), PluginKind::coupling,
                                     scope, loader)) {
  if (settings.has("linear")) {
    linear = make_plugin<LinearSolver>(case_table, settings.value("linear"),
                                       PluginKind::linear_solver, scope, loader);
  } else {
    linear = std::make_unique<DefaultSolver>(
        loader, child_of(table_or_empty(case_table, "solver"), "linear"));
  }
  if (launched_size() > linear->team().size()) {
    settings.fail(
        "linear",
        fmt::format("{} processes were started, but {} runs on one, and they would "
                    "overwrite each other's results; add --set solver.linear=petsc, or run "
                    "without mpirun",
                    launched_size(),
                    settings.has("linear") ? "'" + settings.text("linear") + "'" : "the default"));
  }
}

void Solvers::fit_to_mesh(int dimension) {
  if (auto* by_default = dynamic_cast<DefaultSolver*>(linear.get())) {
    by_default->prepare(dimension);
  }
  if (const std::string& name = settings.text("linear_method"); name != "automatic") {
    method = name == "direct"      ? LinearMethod::direct
             : name == "two_level" ? LinearMethod::two_level
                                   : LinearMethod::multigrid;
  }
  if (method == LinearMethod::multigrid &&
      (dimension != 3 || linear->team().size() > 1 || !has_multigrid())) {
    settings.fail("linear_method", "'multigrid' is for three dimensions and one process, and needs "
                                   "a build with hypre; remove the key to let the solver choose");
  }
  if (method == LinearMethod::two_level && dimension != 3) {
    settings.fail("linear_method",
                  "'two_level' is for three dimensions; remove the key to use the direct solver");
  }
}

Controls::Controls(Value& case_table, Model& model, const Settings& solver)
    : order(read_order(case_table, model)),
      saddle_point(solver.text("formulation") == "saddle_point"),
      sweep_order(default_sweep_order(model)) {
  if (solver.has("order")) {
    reorder(sweep_order, model, solver);
  }
  steady.attempt = {solver.number("tolerance"), solver.integer("max_iterations"), false, ""};
  steady.coarse_start = solver.flag("coarse_start");
  if (solver.has("stability")) {
    stability = solver.flag("stability");
  }
  if (solver.has("continuation")) {
    steady.continuation = read_continuation(solver, model);
  }
  if (!table_or_empty(case_table, "time").items.empty()) {
    time = read_time(case_table, model, steady.attempt);
  }
}

} // namespace thermovem
