// The sampling by itself, on functions whose statistics are known.
#include "tests/simulation/uncertainty/known_functions.hpp"
#include "tests/support/cases.hpp"

#include <fmt/format.h>

using namespace thermovem;
using namespace thermovem::test;
using namespace thermovem::uncertainty;

namespace {

Uncertainty::Statistics sampled(KnownFunction& function, const Sampling& sampling, Samples& samples,
                                std::vector<Warning>* warnings = nullptr) {
  Campaign campaign(function, sampling, samples, {});
  campaign.run();
  if (warnings != nullptr) {
    *warnings = campaign.warnings();
  }
  return campaign.statistics()[0].second;
}

Uncertainty::Statistics sampled(KnownFunction function, const Sampling& sampling) {
  Samples samples;
  return sampled(function, sampling, samples);
}

void check_holds(const KnownFunction& function, const Uncertainty::Statistics& found) {
  BOOST_TEST_CONTEXT(function.name) {
    BOOST_TEST(std::abs(found.mean - function.mean) <= found.error);
    BOOST_TEST(std::abs(found.deviation - function.deviation) <= found.deviation_error);
  }
}

} // namespace

BOOST_AUTO_TEST_CASE(each_replicate_has_one_point_in_each_stratum) {
  constexpr int count = 64;
  // More variables than Boost's table has.
  SobolPoints points(std::vector<RandomVariable>(3700, {Density::uniform}), 5);
  std::vector<std::set<int>> strata(3700);
  std::set<std::pair<int, int>> squares;
  for (int i = 0; i < count; ++i) {
    const Draw draw = points.point(3 + i * SobolPoints::replicates);
    const auto place = [&](int j, int parts) {
      return int(parts * probability_below(Density::uniform, draw[j]));
    };
    for (int j = 0; j < std::ssize(draw); j += 9) {
      strata[j].insert(place(j, count));
    }
    squares.insert({place(0, 8), place(1, 8)});
  }
  for (std::size_t j = 0; j < strata.size(); j += 9) {
    BOOST_TEST(strata[j].size() == count);
  }
  BOOST_TEST(squares.size() == count);
}

BOOST_AUTO_TEST_CASE(a_sparse_grid_finds_the_shares_of_ishigamis_function) {
  const KnownFunction function = ishigami();
  const Uncertainty::Statistics found = sampled(function, usual_sampling());
  BOOST_TEST(found.method == "sparse_grid");
  check_holds(function, found);
  const double variance = function.deviation * function.deviation;
  check_near(found.shares[0].second,
             std::pow(1 + 0.1 * std::pow(std::numbers::pi, 4) / 5, 2) / 2 / variance, 1e-3);
  check_near(found.shares[1].second, 49.0 / 8 / variance, 1e-3);
  BOOST_TEST(found.shares[2].second < 1e-4);
}

BOOST_AUTO_TEST_CASE(sobol_points_find_those_shares_too) {
  Sampling sampling = usual_sampling(1, "sobol");
  sampling.min_samples = 2048;
  const Uncertainty::Statistics found = sampled(ishigami(), sampling);
  check_holds(ishigami(), found);
  BOOST_TEST(std::abs(found.shares[0].second - 0.3139) < 0.03);
  BOOST_TEST(std::abs(found.shares[1].second - 0.4424) < 0.03);
  BOOST_TEST(found.shares[2].second < 0.03);
}

BOOST_AUTO_TEST_CASE(the_quantiles_of_a_lognormal_quantity_lie_within_their_errors) {
  for (const int variables : {2, 30}) {
    const Uncertainty::Statistics found = sampled(lognormal_of(variables, 0.5), usual_sampling());
    BOOST_TEST(found.method == (variables == 2 ? "sparse_grid" : "sobol"));
    check_holds(lognormal_of(variables, 0.5), found);
    const std::array exact{std::exp(-0.5 * 1.6448536), 1.0, std::exp(0.5 * 1.6448536)};
    for (std::size_t i = 0; i < exact.size(); ++i) {
      BOOST_TEST(std::abs(found.quantiles[i].value - exact[i]) <= found.quantiles[i].error);
      BOOST_TEST(found.quantiles[i].error < (variables == 2 ? 0.01 : 0.25) * exact[i]);
    }
    const double total =
        std::accumulate(found.probabilities.begin(), found.probabilities.end(), 0.0);
    check_near(total, 1, 0.003);
  }
}

BOOST_AUTO_TEST_CASE(a_jump_or_a_kink_does_not_mislead_the_grid) {
  for (const KnownFunction& function :
       {jump_of(1, 0.7), kink_of(1, 0), kink_of(1, -2.5), kink_of(2, -2), kink_of(1, 1.8)}) {
    Sampling sampling = usual_sampling();
    sampling.tolerance = 0.05;
    check_holds(function, sampled(function, sampling));
  }
}

BOOST_AUTO_TEST_CASE(the_errors_hold_for_nearly_all_seeds) {
  int misses = 0;
  for (const KnownFunction& function :
       {lognormal_of(10, 1), jump_of(10, 0.5), kink_of(10, 0), product_of(10)}) {
    for (int seed = 1; seed <= 25; ++seed) {
      Sampling sampling = usual_sampling(seed);
      sampling.max_samples = 256;
      const Uncertainty::Statistics found = sampled(function, sampling);
      misses += std::abs(found.mean - function.mean) > found.error ? 1 : 0;
    }
  }
  BOOST_TEST(misses <= 3); // Of 100, each at 99%.
}

BOOST_AUTO_TEST_CASE(many_variables_take_a_tenth_of_the_samples_of_plain_monte_carlo) {
  constexpr int seeds = 12;
  double squares = 0;
  int calls = 0;
  for (int seed = 1; seed <= seeds; ++seed) {
    KnownFunction function = lognormal_of(30, 0.5);
    Samples samples;
    const double error = sampled(function, usual_sampling(seed), samples).mean - function.mean;
    squares += std::pow(error / function.deviation, 2);
    calls += function.calls + 30; // As if each derivative cost a sample.
  }
  // The mean square error of n plain samples is the variance over n.
  BOOST_TEST(seeds / squares > 10.0 * calls / seeds);
}

BOOST_AUTO_TEST_CASE(a_tighter_tolerance_keeps_the_samples_that_there_are) {
  KnownFunction function = lognormal_of(10, 0.5);
  Sampling tighter = usual_sampling();
  tighter.tolerance = 0.005;
  Samples samples;
  sampled(function, usual_sampling(), samples);
  const int first = samples.count();
  function.calls = 0;
  const Uncertainty::Statistics found = sampled(function, tighter, samples);
  BOOST_TEST(samples.count() > first);
  BOOST_TEST(function.calls == samples.count() - first + 1); // The centre is solved again.
  BOOST_TEST(found.mean == sampled(function, tighter).mean);
  BOOST_TEST(found.mean != sampled(function, usual_sampling(2)).mean);
}

BOOST_AUTO_TEST_CASE(a_tolerance_that_is_not_met_is_warned_of) {
  KnownFunction function = jump_of(10, 0);
  Sampling sampling = usual_sampling();
  sampling.max_samples = 100;
  Samples samples;
  std::vector<Warning> warnings;
  sampled(function, sampling, samples, &warnings);
  BOOST_TEST(samples.count() == 64);
  BOOST_REQUIRE(warnings.size() == 1);
  check_mentions(warnings[0].text, {"64 samples", "sampling.max_samples"});
}

BOOST_AUTO_TEST_CASE(failed_samples_widen_the_error) {
  KnownFunction function = lognormal_of(10, 0.5);
  function.function = [whole = function.function](const Draw& s) {
    return s[0] > 1.5 ? NAN : whole(s);
  };
  Samples samples;
  check_holds(function, sampled(function, usual_sampling(), samples));
  check_near(samples.failed(), normal_tail(1.5) * samples.count(), 0.3);

  function.function = [](const Draw& s) { return std::abs(s[0]) > 0.3 ? NAN : 1; };
  check_mentions(message_of<NotConverged>([&] { sampled(function, usual_sampling()); }),
                 {"of 32 random samples failed", "no value"});
}

// The table of docs/verification.md. It takes too long for every run, so it must be asked for by
// name.
BOOST_AUTO_TEST_CASE(coverage_table, *boost::unit_test::disabled()) {
  constexpr int seeds = 40;
  int all_misses = 0;
  for (KnownFunction function :
       {lognormal_of(2, 0.5), ishigami(), lognormal_of(40, 0.5), lognormal_of(40, 1.2),
        kink_of(1, 0), kink_of(1, -2.5), kink_of(12, 0), jump_of(1, 0.7), jump_of(12, 0.5),
        product_of(12)}) {
    std::array<int, 2> misses{};
    double count = 0, stated = 0, squares = 0;
    for (int seed = 1; seed <= seeds; ++seed) {
      Samples samples;
      const Uncertainty::Statistics found = sampled(function, usual_sampling(seed), samples);
      misses[0] += std::abs(found.mean - function.mean) > found.error ? 1 : 0;
      misses[1] += std::abs(found.deviation - function.deviation) > found.deviation_error ? 1 : 0;
      count += double(samples.count()) / seeds;
      stated += found.error / function.deviation / seeds;
      squares += std::pow((found.mean - function.mean) / function.deviation, 2) / seeds;
    }
    fmt::print("| {} | {:.0f} | {:.1e} | {:.1e} | {} | {} | {:.2g} |\n", function.name, count,
               stated, std::sqrt(squares), misses[0], misses[1], 1 / (squares * count));
    all_misses += misses[0];
  }
  BOOST_TEST(all_misses <= 8); // Of 400.
}
