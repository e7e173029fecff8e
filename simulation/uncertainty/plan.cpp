#include "simulation/uncertainty/plan.hpp"

#include "framework/case/case_file.hpp"
#include "framework/support/suggest.hpp"
#include "simulation/uncertainty/sobol_points.hpp"
#include "simulation/uncertainty/variables.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <iterator>

namespace thermovem::uncertainty {
namespace {

/// The keys are those of the distribution that the entry names.
Declaration input_declaration(const Value& entry) {
  Declaration d;
  d.text("distribution", "Of the parameter").one_of({"normal", "lognormal", "uniform"});
  const Value* name = entry.find("distribution");
  if (name == nullptr) {
    entry.fail("needs a table with a distribution, as in { distribution = \"normal\", mean = 1, "
               "deviation = 0.1 }; the others are \"lognormal\" (median, sigma) and \"uniform\" "
               "(min, max)");
  }
  Value alone = entry;
  alone.items = {*name};
  const std::string distribution = Settings(d, alone).text("distribution");
  if (distribution == "normal") {
    d.number("mean", "The mean");
    d.number("deviation", "The standard deviation").above(0);
  } else if (distribution == "lognormal") {
    d.number("median", "The median").above(0);
    d.number("sigma", "The standard deviation of the natural logarithm").above(0);
  } else {
    d.number("min", "The least value");
    d.number("max", "The greatest value");
  }
  d.number("correlation_length", "Makes it a random field").above(0).optional();
  d.number("kept_variance", "The share of a field's variance that its expansion is to keep")
      .above(0)
      .at_most(0.999999)
      .otherwise("0.999");
  d.integer("max_terms", "Of a field's expansion").at_least(1).at_most(20000).otherwise("2000");
  return d;
}

void read_distribution(const Settings& settings, Input& input) {
  const std::string& name = settings.text("distribution");
  if (name == "uniform") {
    const double low = settings.number("min");
    const double high = settings.number("max");
    if (high <= low) {
      settings.fail("max", "must be above min");
    }
    input.distribution = Input::Distribution::uniform;
    input.centre = low / 2 + high / 2;
    input.spread = (high / 2 - low / 2) / uniform_reach;
    input.words = fmt::format("uniform from {:g} to {:g}", low, high);
    return;
  }
  const bool is_normal = name == "normal";
  const char* centre = is_normal ? "mean" : "median";
  const char* spread = is_normal ? "deviation" : "sigma";
  input.distribution = is_normal ? Input::Distribution::normal : Input::Distribution::lognormal;
  input.centre = settings.number(centre);
  input.spread = settings.number(spread);
  input.words =
      fmt::format("{} with {} {:g} and {} {:g}", name, centre, input.centre, spread, input.spread);
}

/// Such a formula would be taken at the value in [parameters], which is hardly what was meant.
void refuse_dependence(const Value& entry, const Value& table) {
  for (const Value& key : entry.items) {
    if (key.type != Value::Type::text || key.name == "distribution") {
      continue;
    }
    const Formula formula = parse_formula(key);
    for (const std::string& name : formula.names()) {
      if (name != entry.name && table.find(name) != nullptr) {
        key.fail(fmt::format("names '{}', which is uncertain too, but the inputs are independent; "
                             "make a factor uncertain, and combine the two in [parameters]",
                             name));
      }
    }
  }
}

Input read_input(const Value& entry, const Value& case_table, Scope& scope) {
  const Value parameters = table_or_empty(case_table, "parameters");
  if (parameters.find(entry.name) == nullptr) {
    std::vector<std::string> names;
    std::ranges::transform(parameters.items, std::back_inserter(names), &Value::name);
    entry.fail(fmt::format("'{}' is not in [parameters], where it needs the value that a single "
                           "run takes; {}",
                           entry.name, suggest(entry.name, names, "parameters")));
  }
  const Settings settings(input_declaration(entry), entry, scope.evaluator());
  refuse_dependence(entry, *case_table.find("uncertain"));
  Input input;
  input.source = entry;
  read_distribution(settings, input);
  if (settings.has("correlation_length")) {
    input.correlation_length = settings.number("correlation_length");
    input.kept_variance = settings.number("kept_variance");
    input.max_terms = settings.integer("max_terms");
  }
  for (const char* key : {"kept_variance", "max_terms"}) {
    if (!input.correlation_length && entry.find(key) != nullptr) {
      settings.fail(key, "is for a random field; give correlation_length too, or remove it");
    }
  }
  return input;
}

Sampling read_sampling(const Value& table, Scope& scope) {
  Declaration d;
  d.text("method", "By default, a sparse grid for up to 8 variables")
      .one_of({"auto", "sparse_grid", "sobol"})
      .otherwise("'auto'");
  d.number("tolerance", "For the error of each mean, as a share of the deviation")
      .at_least(1e-10)
      .at_most(1)
      .otherwise("0.02");
  d.integer("min_samples", "The fewest Sobol points from which statistics are taken")
      .at_least(2 * SobolPoints::replicates)
      .at_most(SobolPoints::most)
      .otherwise("256");
  d.integer("max_samples", "The most samples of all kinds together")
      .at_least(2 * SobolPoints::replicates)
      .at_most(SobolPoints::most)
      .otherwise("10000");
  d.integer("seed", "Of the random numbers").at_least(0).otherwise("1");
  d.numbers("quantiles", "The probabilities whose quantiles are reported")
      .otherwise("[0.05, 0.5, 0.95]");
  const Settings settings(d, table, scope.evaluator());
  Sampling sampling{settings.text("method"),         settings.number("tolerance"),
                    settings.integer("min_samples"), settings.integer("max_samples"),
                    settings.integer("seed"),        settings.numbers("quantiles")};
  if (std::ranges::any_of(sampling.quantiles, [](double p) { return p <= 0 || p >= 1; })) {
    settings.fail("quantiles", "must lie between 0 and 1; write 0.95 for 95%");
  }
  if (table.find("min_samples") != nullptr && sampling.min_samples > sampling.max_samples) {
    settings.fail("min_samples", fmt::format("is above max_samples, which is {}; raise that too",
                                             sampling.max_samples));
  }
  return sampling;
}

} // namespace

Plan read_plan(const Value& case_table, Scope& scope) {
  Plan plan;
  const Value table = table_or_empty(case_table, "uncertain");
  for (const Value& entry : table.items) {
    plan.inputs.push_back(read_input(entry, case_table, scope));
  }
  plan.sampling = read_sampling(table_or_empty(case_table, "sampling"), scope);
  return plan;
}

int parameter_of(const Input& input, Scope& scope) {
  Value name = input.source;
  name.type = Value::Type::text;
  name.text = name.name;
  return scope.parameter_index(name);
}

} // namespace thermovem::uncertainty
