#include "simulation/accuracy/plan.hpp"

#include "framework/case/case_file.hpp"
#include "framework/names/mesh_parts.hpp"
#include "framework/support/suggest.hpp"
#include "simulation/accuracy/sensitivities.hpp"

#include <algorithm>

namespace thermovem {
namespace {

void require_steady_quantities(const Value& table, MeshedCase& first) {
  if (first.controls().time) {
    table.fail("is for steady cases only; remove it or [time]. `thermovem study` estimates the "
               "error of a run in time, and compares values of a parameter");
  }
  if (first.quantities().numbers().empty()) {
    table.fail("the case has no quantity that it could be about; add one to [quantities]");
  }
}

std::vector<int> read_targets(const Settings& settings, const Quantities& quantities) {
  const std::vector<Quantities::Number> numbers = quantities.numbers();
  std::vector<std::string> names(numbers.size());
  std::ranges::transform(numbers, names.begin(), &Quantities::Number::name);
  const std::vector<std::string> asked =
      settings.has("quantities") ? settings.texts("quantities") : names;
  if (asked.empty()) {
    settings.fail("quantities", "names no quantity; remove it to have them all meet the tolerance");
  }
  std::set<int> targets;
  for (const std::string& name : asked) {
    bool is_known = false;
    for (int i = 0; i < std::ssize(numbers); ++i) {
      if (numbers[i].name == name || numbers[i].quantity == name) {
        targets.insert(i);
        is_known = true;
      }
    }
    if (!is_known) {
      settings.fail("quantities",
                    "there is no quantity '" + name + "'; " + suggest(name, names, "quantities"));
    }
  }
  return {targets.begin(), targets.end()};
}

void read_accuracy(Value& case_table, MeshedCase& first, AccuracyPlan& plan) {
  const Value table = table_or_empty(case_table, "accuracy");
  const bool adapts = table.find("tolerance") != nullptr;
  Declaration d;
  d.flag("estimate", "Whether to estimate each quantity's error").optional();
  d.number("tolerance", "The relative error to adapt the mesh and the order to")
      .at_least(1e-13)
      .at_most(0.5)
      .optional();
  d.texts("quantities", "Those that must meet the tolerance; by default, all").optional();
  // A solve and its estimate then take about a minute.
  Parameter& limit = d.integer("max_unknowns", "Where adapting stops").at_least(1);
  adapts ? limit.otherwise(first.mesh().dimension() == 2 ? "400000" : "100000") : limit.optional();
  const Settings settings = read_table(case_table, "accuracy", d, first.model().scope());
  plan.estimate = adapts || (settings.has("estimate") && settings.flag("estimate"));
  if (plan.estimate) {
    require_steady_quantities(table, first);
  }
  if (!adapts) {
    for (const char* key : {"quantities", "max_unknowns"}) {
      if (settings.has(key)) {
        settings.fail(key,
                      "serves only to reach a tolerance; add accuracy.tolerance, or remove it");
      }
    }
    return;
  }
  if (settings.has("estimate") && !settings.flag("estimate")) {
    settings.fail("estimate", "a tolerance is reached by estimates; remove one of the two keys");
  }
  plan.tolerance = settings.number("tolerance");
  plan.targets = read_targets(settings, first.quantities());
  plan.max_unknowns = settings.integer("max_unknowns");
}

void read_sensitivities(Value& case_table, MeshedCase& first, AccuracyPlan& plan) {
  const Value table = table_or_empty(case_table, "sensitivities");
  if (case_table.find("sensitivities") == nullptr) {
    return;
  }
  Declaration d;
  d.texts("parameters", "The entries of [parameters] to differentiate the quantities by");
  const Settings settings = read_table(case_table, "sensitivities", d, first.model().scope());
  const Value& list = settings.value("parameters");
  plan.parameters = list.type == Value::Type::list ? list.items : std::vector{list};
  std::set<int> known;
  for (const Value& name : plan.parameters) {
    require_steady_quantities(table, first);
    const int parameter = first.model().scope().parameter_index(name);
    if (!known.insert(parameter).second) {
      name.fail("'" + name.text + "' is listed twice; name each parameter once");
    }
    require_variable(first.problem(), parameter, name);
  }
}

} // namespace

AccuracyPlan read_accuracy_plan(Value& case_table, MeshedCase& first) {
  AccuracyPlan plan;
  read_accuracy(case_table, first, plan);
  read_sensitivities(case_table, first, plan);
  return plan;
}

} // namespace thermovem
