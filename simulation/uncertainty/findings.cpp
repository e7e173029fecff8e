#include "simulation/uncertainty/findings.hpp"

#include "simulation/output/csv.hpp"
#include "simulation/uncertainty/estimator.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <cmath>

namespace thermovem::uncertainty {
namespace {

using Json = nlohmann::ordered_json;

/// "hot = 2.1, k = 0.93 on average".
std::string inputs_in_words(const RandomInputs& random, std::span<const double> values) {
  constexpr int most_named = 8;
  std::string words;
  for (int input = 0; input < std::min<int>(most_named, static_cast<int>(values.size())); ++input) {
    words +=
        fmt::format("{}{} = {:.5g}{}", input > 0 ? ", " : "", random.inputs()[input].source.name,
                    values[input], random.field(input) != nullptr ? " on average" : "");
  }
  return words + (std::ssize(values) > most_named ? " and so on" : "");
}

Json statistics_json(const Uncertainty::Statistics& statistics) {
  Json json{{"mean", statistics.mean},           {"error", statistics.error},
            {"deviation", statistics.deviation}, {"deviation_error", statistics.deviation_error},
            {"quantiles", Json::object()},       {"quantile_errors", Json::object()}};
  for (const Uncertainty::Quantile& quantile : statistics.quantiles) {
    const std::string key = fmt::format("{}", quantile.probability);
    json["quantiles"][key] = quantile.value;
    json["quantile_errors"][key] = quantile.error;
  }
  for (const auto& [input, share] : statistics.shares) {
    json["shares"][input] = share;
  }
  json["method"] = statistics.method;
  json["monte_carlo_samples"] = monte_carlo_samples(statistics);
  json["histogram"] = {{"edges", statistics.edges}, {"probabilities", statistics.probabilities}};
  return json;
}

} // namespace

std::vector<Warning> warnings_of_samples(const Samples& samples, const RandomInputs& random) {
  std::vector<Warning> warnings;
  if (samples.failed() > 0) {
    const auto has_failed = [](const auto& entry) { return entry.second.outputs.empty(); };
    const auto random_ones = std::ranges::count_if(samples.sobol, has_failed);
    const Sample& example = random_ones > 0
                                ? std::ranges::find_if(samples.sobol, has_failed)->second
                                : std::ranges::find_if(samples.on_grid, has_failed)->second;
    warnings.push_back(
        {"unresolved",
         fmt::format("{} of {} samples failed{}. Narrow the distributions, make an input that must "
                     "stay positive lognormal, or mend the cause. With {}: {}",
                     samples.failed(), samples.count(),
                     random_ones > 0 ? ". The statistics come from the others, and the errors are "
                                       "widened to allow for that"
                                     : ", all of them points of the sparse grid, which reaches far "
                                       "into the tails. The statistics assume that nothing "
                                       "surprising happens there",
                     inputs_in_words(random, example.inputs), example.failure)});
  }
  for (const RepeatedWarning& warning : samples.warnings) {
    warnings.push_back(
        {warning.first.kind,
         fmt::format("In {} of {} samples, as with {}: {}", warning.count, samples.count(),
                     inputs_in_words(random, warning.inputs), warning.first.text)});
  }
  return warnings;
}

std::string samples_csv(const Samples& samples, const RandomInputs& random,
                        const std::vector<std::string>& quantities) {
  std::string text = "kind";
  for (const Input& input : random.inputs()) {
    text += ',';
    text += output::csv_text(input.source.name);
  }
  for (const std::string& name : quantities) {
    text += ',';
    text += output::csv_text(name);
  }
  text += ",failure\n";
  std::size_t row = 0;
  for (const Sample* sample : samples.all()) {
    text += row++ < samples.on_grid.size() ? "sparse_grid" : "sobol";
    for (const double value : sample->inputs) {
      text += ',';
      text += output::csv_number(value);
    }
    for (std::size_t i = 0; i < quantities.size(); ++i) {
      text += ',';
      text += output::csv_number(sample->outputs.empty() ? NAN : sample->outputs[i]);
    }
    text += ',';
    text += output::csv_text(sample->failure) + "\n";
  }
  return text;
}

std::string findings_json(const std::string& plain, const Findings& findings,
                          const Samples& samples, const RandomInputs& random,
                          const Sampling& sampling) {
  const Json of_case = Json::parse(plain);
  Json json;
  const auto take = [&](std::initializer_list<const char*> keys) {
    for (const char* key : keys) {
      if (of_case.contains(key)) {
        json[key] = of_case[key];
      }
    }
  };
  take({"format"});
  json["converged"] = findings.failure.empty();
  json["warnings"] = Json::array();
  for (const Warning& warning : findings.warnings) {
    json["warnings"].push_back({{"kind", warning.kind}, {"text", warning.text}});
  }
  if (!findings.failure.empty()) {
    json["failure"] = findings.failure;
  }
  take({"mesh", "order", "unknowns"});
  if (of_case.value("converged", false)) {
    take({"quantities", "estimates", "accuracy", "sensitivities"});
  }
  json["statistics"] = Json::object();
  for (const auto& [name, statistics] : findings.uncertainty.statistics) {
    json["statistics"][name] = statistics_json(statistics);
  }
  json["sampling"] = {{"samples", samples.count()},
                      {"failed", samples.failed()},
                      {"grid_points", samples.on_grid.size()},
                      {"sobol_points", samples.sobol.size()},
                      {"variables", random.variables().size()},
                      {"seed", sampling.seed},
                      {"tolerance", sampling.tolerance}};
  for (int input = 0; input < std::ssize(random.inputs()); ++input) {
    if (const RandomField* field = random.field(input)) {
      json["random_fields"][random.inputs()[input].source.name] = {
          {"terms", field->shares().size()}, {"kept_variance", field->kept_variance()}};
    }
  }
  for (const auto& [phase, seconds] : findings.seconds) {
    json["seconds"][phase] = seconds;
  }
  take({"version", "plugins"});
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

} // namespace thermovem::uncertainty
