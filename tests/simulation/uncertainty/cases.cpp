// Whole cases with random inputs, against exact statistics.
#include "tests/support/cases.hpp"

#include "framework/case/case_file.hpp"
#include "simulation/uncertainty/uncertainty.hpp"

#include <thermovem/files.hpp>

#include <numbers>

using namespace thermovem;
using namespace thermovem::test;

namespace {

/// The heat flow is k times hot.
const std::string wall = read_bytes(source_path("tests/simulation/uncertainty/samples/wall.toml"));

const std::string random_source = R"toml(
parameters = { s = 1, k = 1 }
uncertain.s = { distribution = "normal", mean = 1, deviation = 0.5, correlation_length = 0.7 }
mesh = { generator = "voronoi", cells = [4, 4] }
quantities = { q = { heat_flow = "left" } }
sampling = { min_samples = 32, tolerance = 0.1 }
[physics.heat]
plugin = "heat"
conductivity = "k"
source = "s"
boundary = [{ on = "left", temperature = 0 }]
)toml";

UncertaintyRun sample(const std::string& text, const Overrides& overrides = {},
                      const UncertaintyOptions& options = {}, Observer* observer = nullptr) {
  Scratch scratch;
  return find_uncertainty("case", read_case(scratch.write("case.toml", text), overrides),
                          {{}, {}, 1, observer}, options);
}

void check_statistics(const UncertaintyRun& run, const std::string& name, double mean,
                      double deviation, double beyond_sampling = 0) {
  const Uncertainty::Statistics& found = entry(run.uncertainty.statistics, name);
  BOOST_TEST(std::abs(found.mean - mean) <= found.error + beyond_sampling);
  BOOST_TEST(std::abs(found.deviation - deviation) <= found.deviation_error + beyond_sampling);
}

std::string warnings_of(const UncertaintyRun& run) {
  std::string texts;
  for (const Warning& warning : run.warnings) {
    texts += warning.kind + ": " + warning.text + "\n";
  }
  return texts;
}

void check_not_sampled(const std::string& text, const Overrides& overrides,
                       const std::vector<std::string>& words) {
  check_mentions(message_of<InputError>([&] { sample(text, overrides); }), words);
}

const double wall_mean = 2 * std::exp(0.125);
const double wall_deviation = std::sqrt(4.04 * std::exp(0.5) - 4 * std::exp(0.25));

struct Stopper : Observer {
  bool stops = false;
  bool should_stop() override { return stops; }
};

} // namespace

BOOST_AUTO_TEST_CASE(a_wall_with_two_random_numbers) {
  const UncertaintyRun run = sample(
      wall, {"quantities.none={ heat_flow = 'top' }", "quantities.tilt={ mean = 'T*(y - 0.5)' }"});
  check_statistics(run, "q", wall_mean, wall_deviation);
  const Uncertainty::Statistics& q = entry(run.uncertainty.statistics, "q");
  BOOST_TEST(q.error < 1e-3);
  const double variance = wall_deviation * wall_deviation;
  check_near(entry(q.shares, "k"), 4 * (std::exp(0.5) - std::exp(0.25)) / variance, 1e-5);
  check_near(entry(q.shares, "hot"), 0.04 * std::exp(0.25) / variance, 1e-4);
  // What is zero but for round-off neither takes samples nor is warned of.
  check_statistics(run, "tilt", 0, 0);
  BOOST_TEST(run.uncertainty.samples < 100);
  BOOST_TEST(warnings_of(run) == "");
}

BOOST_AUTO_TEST_CASE(a_single_run_takes_the_values_in_parameters) {
  check_near(solved(wall, {"parameters.k=3"}).quantity("q"), 6, 1e-10);
}

BOOST_AUTO_TEST_CASE(all_heat_of_a_random_source_leaves_through_the_wall) {
  // The variance of a field's mean over a unit interval.
  const double length = 0.7;
  const double line = length * std::sqrt(std::numbers::pi) * std::erf(1 / length) +
                      length * length * std::expm1(-1 / (length * length));
  const UncertaintyRun plane = sample(random_source);
  check_statistics(plane, "q", -1, 0.5 * line);
  check_near(plane.uncertainty.statistics[0].second.deviation, 0.5 * line, 1e-4);
  const UncertaintyRun solid = sample(random_source, {"mesh={generator='hexes', cells=[2,2,2]}"});
  check_near(solid.uncertainty.statistics[0].second.deviation, 0.5 * std::pow(line, 1.5), 1e-3);
  check_near(solid.uncertainty.statistics[0].second.mean, -1, 1e-6);
}

BOOST_AUTO_TEST_CASE(a_random_field_may_be_a_boundary_value) {
  // The wall at x = 0 has a uniform field, whose mean along it is the heat flow.
  const UncertaintyRun run = sample(
      wall, {"uncertain={hot={distribution='uniform', min=1, max=3, correlation_length=1e3}}"});
  check_statistics(run, "q", 2, 1 / std::numbers::sqrt3, 1e-6);
}

BOOST_AUTO_TEST_CASE(a_random_conductivity_obeys_kellers_duality) {
  // In a square, the mean of log q is that of log k. The mesh is coarse enough to add 2e-4.
  constexpr int seeds = 4;
  double squares = 0;
  for (int seed = 1; seed <= seeds; ++seed) {
    const UncertaintyRun run =
        sample(wall, {"uncertain={k={distribution='lognormal', median=1, sigma=0.5}}",
                      "uncertain.k.correlation_length=0.5", "parameters.hot=1",
                      "quantities.log_q='log(q)'", "mesh.cells=[4,4]",
                      "sampling={min_samples=128, max_samples=128}",
                      "sampling.seed=" + std::to_string(seed)});
    const Uncertainty::Statistics& found = entry(run.uncertainty.statistics, "log_q");
    BOOST_TEST(std::abs(found.mean) <= found.error);
    squares += std::pow(found.mean / found.deviation, 2);
  }
  // Plain Monte Carlo would need over ten times the samples, and the derivatives, for this error.
  BOOST_TEST(seeds / squares > 10 * (128 + 32));
}

BOOST_AUTO_TEST_CASE(a_quantity_that_switches_is_not_taken_from_the_grid) {
  const Overrides only_hot{"uncertain={hot={distribution='normal', mean=2, deviation=0.2}}",
                           "sampling={min_samples=64, tolerance=0.1}"};
  Overrides overrides = only_hot;
  overrides.insert(overrides.end(), {"quantities.too_hot='q > 2.2'", "quantities.never='q > 9'",
                                     "quantities.twice='2*too_hot'"});
  const UncertaintyRun run = sample(wall, overrides);
  const double p = std::erfc(1 / std::numbers::sqrt2) / 2;
  check_statistics(run, "too_hot", p, std::sqrt(p * (1 - p)));
  BOOST_TEST(entry(run.uncertainty.statistics, "twice").method == "sobol");
  BOOST_TEST(entry(run.uncertainty.statistics, "q").method == "sparse_grid");
  BOOST_TEST(run.warnings.size() == 1);
  check_mentions(warnings_of(run), {"never is 0 in all", "sampling.min_samples"});
}

BOOST_AUTO_TEST_CASE(a_laws_setting_and_a_continued_parameter_may_be_random) {
  // With the conductivity 1 + a T, the heat flow is 2 + 2 a.
  const UncertaintyRun run = sample(
      wall, {"parameters={a=0, b='a', hot=2}", "laws.k={plugin='polynomial', coefficients=[1,'b']}",
             "uncertain={a={distribution='uniform', min=0.1, max=0.2}}", "mesh.cells=[6,1]",
             "discretisation.order=3", "solver.continuation={parameter='b', from=0}"});
  check_statistics(run, "q", 2.3, 0.1 / std::numbers::sqrt3, 1e-6);
}

BOOST_AUTO_TEST_CASE(failed_samples_are_counted_and_warned_of) {
  const UncertaintyRun run =
      sample(wall, {"uncertain.k={distribution='normal', mean=1, deviation=0.6}",
                    "sampling.tolerance=0.1"});
  BOOST_TEST(run.uncertainty.failed >= 8);
  check_mentions(warnings_of(run), {std::to_string(run.uncertainty.failed) + " of ",
                                    "samples failed", "k = -", "conductivity"});
}

BOOST_AUTO_TEST_CASE(the_warnings_of_samples_are_passed_on_once) {
  const UncertaintyRun run =
      sample(wall, {"uncertain={k={distribution='uniform', min=1e-3, max=0.5}}",
                    "physics.heat.velocity=[1,0]", "physics.heat.supg=false",
                    "sampling={method='sobol', max_samples=32, tolerance=1}"});
  BOOST_TEST(std::ranges::count(run.warnings, "out_of_bounds", &Warning::kind) == 1);
  check_mentions(warnings_of(run), {"out_of_bounds: In ", " of 32 samples, as with k = "});
}

BOOST_AUTO_TEST_CASE(a_field_that_is_cut_short_or_too_fine_for_the_mesh_is_warned_of) {
  check_mentions(
      warnings_of(sample(random_source,
                         {"uncertain.s.correlation_length=0.1", "uncertain.s.max_terms=20"})),
      {"random field s keeps only", "uncertain.s.max_terms", "too coarse for the random field s"});
}

BOOST_AUTO_TEST_CASE(an_interrupted_run_goes_on_to_the_same_result) {
  const Scratch scratch;
  const Overrides overrides{"output.formats=[]", "uncertain.k.correlation_length=0.7",
                            "sampling={max_samples=64, tolerance=1}"};
  Stopper stopper;
  int taken = 0;
  UncertaintyOptions options{scratch.path("out"), ""};
  options.sampled = [&](int, int) { stopper.stops = ++taken == 40; };
  BOOST_CHECK_THROW(sample(wall, overrides, options, &stopper), Interrupted);
  check_mentions(read_bytes(scratch.path("out/summary.json")), {"\"converged\": false"});
  options.restart = options.folder;
  const UncertaintyRun resumed = sample(wall, overrides, options);
  BOOST_TEST(taken == 64);
  check_near(resumed.uncertainty.statistics[0].second.mean,
             sample(wall, overrides).uncertainty.statistics[0].second.mean, 1e-8);

  Overrides changed = overrides;
  changed.emplace_back("uncertain.hot.mean=3");
  check_mentions(message_of<InputError>([&] { sample(wall, changed, options); }),
                 {"samples.tvu", "another case", "[uncertain]"});
}

BOOST_AUTO_TEST_CASE(stored_samples_of_version_1_still_serve) {
  const std::string bytes =
      read_bytes(source_path("tests/simulation/uncertainty/samples/wall-1.tvu"));
  Scratch scratch;
  const Overrides overrides{"output.formats=['vtu']", "output.subdivisions=1"};
  UncertaintyOptions options{scratch.path("out"), scratch.write("stored.tvu", bytes)};
  options.sampled = [](int, int) { BOOST_ERROR("a sample was taken again"); };
  check_statistics(sample(wall, overrides, options), "q", wall_mean, wall_deviation);

  const auto refusal = [&](const std::string& contents) {
    scratch.write("stored.tvu", contents);
    return message_of<InputError>([&] { sample(wall, overrides, options); });
  };
  check_mentions(refusal(bytes.substr(0, bytes.size() / 2)), {"stored.tvu", "damaged"});
  check_mentions(refusal(std::string(bytes).replace(18, 1, "2")), {"later version"});
  check_mentions(refusal("a,b\n"), {"not a file of thermovem's samples"});
}

BOOST_AUTO_TEST_CASE(a_run_checks_the_keys_of_both_tables) {
  check_refused(wall, {"uncertain.k.sigm=1"}, {"uncertain.k.sigm", "sigma"});
  check_refused(wall, {"uncertain.k.distribution='gauss'"}, {"distribution", "lognormal"});
  check_refused(wall, {"uncertain.k=0.1"}, {"uncertain.k", "needs a table"});
  check_refused(wall, {"uncertain.k.sigma=0"}, {"uncertain.k.sigma"});
  check_refused(wall, {"uncertain.k={distribution='uniform', min=2, max=1}"}, {"above min"});
  check_refused(wall, {"uncertain.hott={distribution='uniform', min=0, max=1}"},
                {"'hott' is not in [parameters]", "hot"});
  check_refused(wall, {"uncertain.k.max_terms=5"}, {"correlation_length"});
  check_refused(wall, {"uncertain.k.median='hot'"}, {"'hot'", "independent"});
  check_refused(wall, {"sampling.quantiles=[95]"}, {"sampling.quantiles", "0.95"});
  check_refused(wall, {"sampling.samples=5"}, {"sampling.samples"});
}

BOOST_AUTO_TEST_CASE(what_cannot_be_sampled_is_refused_by_name) {
  check_not_sampled(wall, {"uncertain={}"}, {"no uncertain parameter"});
  check_not_sampled(wall, {"time={end=1, step=1}"}, {"steady cases only"});
  check_not_sampled(wall, {"mesh.box=[0,0,'hot',1]"}, {"'hot'", "the mesh depends on it"});
  check_not_sampled(wall, {"mesh.regions={a='x < hot/4'}"}, {"'hot'", "the mesh depends on it"});
  check_not_sampled(wall, {"uncertain.k.correlation_length=1e-6"},
                    {"uncertain.k.correlation_length", "at least 0.005"});
  check_not_sampled(wall, {"uncertain.k.correlation_length=1", "quantities.ratio='q/k'"},
                    {"'k' cannot be a random field", "quantities.ratio"});
  check_not_sampled(
      wall, {"uncertain.k.correlation_length=1", "laws.mu={plugin='exponential', mu0='k', b=1}"},
      {"'k' cannot be a random field", "laws.mu.mu0"});
}
