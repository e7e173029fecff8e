#include "simulation/output/csv.hpp"
#include "simulation/output/history.hpp"

#include <boost/test/unit_test.hpp>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <random>

namespace thermovem::output {
namespace {

constexpr double pi = std::numbers::pi;

/// Of a function sampled from 0 to `end` at uneven steps of about `step`.
std::map<std::string, double> describe(const std::function<double(double)>& function, double end,
                                       double step) {
  std::vector<double> times, values;
  for (int i = 0; i * step <= end; ++i) {
    times.push_back(step * (i + 0.3 * std::sin(i)));
    values.push_back(function(times.back()));
  }
  const auto statistics = statistics_of(times, values);
  return {statistics.begin(), statistics.end()};
}

BOOST_AUTO_TEST_SUITE(history)

BOOST_AUTO_TEST_CASE(finds_the_frequency_beside_a_harmonic_and_a_transient) {
  std::mt19937 random(3);
  std::uniform_real_distribution<double> uniform(0, 1);
  for (int trial = 0; trial < 20; ++trial) {
    const double frequency = 1 + 3 * uniform(random);
    const double phase = 2 * pi * uniform(random);
    const auto found = describe(
        [&](double t) {
          const double angle = 2 * pi * frequency * t + phase;
          return 300 + std::sin(angle) + 0.3 * std::sin(2 * angle) + 5 * std::exp(-3 * t);
        },
        12, 0.005);
    BOOST_TEST(std::abs(found.at("frequency") / frequency - 1) < 5e-4);
    BOOST_TEST(std::abs(found.at("mean") - 300) < 5e-3);
  }
}

BOOST_AUTO_TEST_CASE(claims_no_frequency_without_an_oscillation) {
  BOOST_TEST(!describe([](double t) { return 1 - std::exp(-t); }, 5, 0.01).contains("frequency"));
  BOOST_TEST(!describe([](double) { return 0; }, 5, 0.01).contains("frequency"));
  BOOST_TEST(!describe([](double t) { return 1 + 1e-14 * std::sin(20 * t); }, 5, 0.01)
                  .contains("frequency"));
}

BOOST_AUTO_TEST_CASE(finds_a_peak_between_steps) {
  const auto found = describe([](double t) { return 2 - (t - 0.537) * (t - 0.537); }, 1, 0.1);
  BOOST_TEST(std::abs(found.at("max") - 2) < 1e-13);
  BOOST_TEST(std::abs(found.at("max_at") - 0.537) < 1e-12);
  BOOST_TEST(found.at("min_at") == 0);
}

BOOST_AUTO_TEST_CASE(does_not_overshoot_at_a_jump) {
  BOOST_TEST(describe([](double t) { return t > 0.5 ? 1 : 0; }, 1, 0.05).at("max") == 1);
}

BOOST_AUTO_TEST_CASE(does_not_overshoot_at_a_kink) {
  std::mt19937 random(7);
  std::uniform_real_distribution<double> uniform(0, 1);
  for (int trial = 0; trial < 200; ++trial) {
    const double corner = 0.3 + 0.4 * uniform(random);
    const double fall = 0.1 + 5 * uniform(random);
    const double bend = trial % 2 * uniform(random);
    const auto peak = [&](double t) {
      return std::min(t - corner, fall * (corner - t)) - bend * (t - corner) * (t - corner);
    };
    BOOST_TEST(describe(peak, 1, 0.05).at("max") <= 0);
    BOOST_TEST(describe([&](double t) { return -peak(t); }, 1, 0.05).at("min") >= 0);
  }
  // Heating stops exactly at a step.
  const std::vector<double> times{0, 1, 2, 3, 4, 5, 6};
  const std::vector<double> values{0, 3, 5.5, 7.5, 7.4, 7.2, 6.9};
  BOOST_TEST(statistics_of(times, values)[2].second == 7.5);
}

BOOST_AUTO_TEST_CASE(continues_from_the_rows_up_to_the_restart) {
  Table history;
  add_row(history, 0.2, {{"new", 7}, {"lift", 9}});
  continue_history(history, from_csv("t,lift,old\n0,1,5\n0.1,,5\n0.2,3,5\n0.3,4,5\n0.4,5"));
  BOOST_TEST(to_csv(history) == "t,new,lift\n0,,1\n0.1,,\n0.2,7,3\n");
}

BOOST_AUTO_TEST_CASE(csv_keeps_every_bit) {
  std::mt19937_64 random(5);
  Table table{{"a", {}}};
  for (int i = 0; i < 200; ++i) {
    table[0].second.push_back(std::ldexp(double(random()), int(random() % 1200) - 600));
  }
  BOOST_CHECK(from_csv(to_csv(table)) == table);
}

BOOST_AUTO_TEST_CASE(csv_text_stays_text) {
  BOOST_TEST(csv_text("max(T, \"0\")") == "\"max(T, \"\"0\"\")\"");
  BOOST_TEST(csv_text("-ddx(T)") == "'-ddx(T)");
  BOOST_TEST(csv_text("-1.5") == "-1.5");
}

BOOST_AUTO_TEST_SUITE_END()

} // namespace
} // namespace thermovem::output
