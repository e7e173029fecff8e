#include "tests/plugins/viscosity/loaded_law.hpp"
#include "tests/support/support.hpp"

#include <thermovem/simulation.hpp>

#include <boost/test/unit_test.hpp>

#include <algorithm>
#include <complex>
#include <random>

using namespace thermovem;
using namespace thermovem::test;
using boost::test_tools::tolerance;

namespace {

using Inputs = const std::vector<std::complex<double>>&;

/// Values against the formula, and slopes against its complex step, at random inputs.
void check_formula(const LoadedLaw& law, int arity, std::complex<double> (*formula)(Inputs)) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> uniform(0.5, 4);
  for (int trial = 0; trial < 50; ++trial) {
    std::vector<double> inputs(arity);
    std::ranges::generate(inputs, [&] { return uniform(random); });
    for (int by = 0; by < arity; ++by) {
      std::vector<std::complex<double>> stepped(inputs.begin(), inputs.end());
      stepped[by].imag(1e-30);
      BOOST_TEST(law.value(inputs) == formula(stepped).real(), tolerance(1e-13));
      BOOST_TEST(law.slope(inputs, by) == formula(stepped).imag() * 1e30, tolerance(1e-11));
    }
  }
}

/// Solves conduction through a slab with these laws, and a conductivity `k`.
Outcome run_slab(const std::string& laws, const std::string& left, const std::string& right) {
  Scratch scratch;
  const std::string file = scratch.write(
      "slab.toml", "mesh = { generator = 'quads', cells = [8, 1] }\ndiscretisation.order = 4\n"
                   "physics.heat = { plugin = 'heat', conductivity = 'k', boundary = [{ on = "
                   "'left', temperature = " +
                       left + " }, { on = 'right', temperature = " + right +
                       " }] }\nquantities.heat = { heat_flow = 'left' }\n[laws]\n" + laws);
  return command({"run", file, "--output", scratch.path("results"), "--set", "output.formats=[]"});
}

} // namespace

BOOST_AUTO_TEST_SUITE(laws)

BOOST_AUTO_TEST_CASE(temperature_laws_follow_their_formulas) {
  BOOST_TEST(LoadedLaw("constant", "value = 2.5").value({}) == 2.5);
  check_formula({"polynomial", "coefficients = [1, 2, 0, 0.5]"}, 1,
                [](Inputs v) { return 1.0 + 2.0 * v[0] + 0.5 * v[0] * v[0] * v[0]; });
  check_formula({"exponential", "mu0 = 3, b = 0.7, T0 = 2"}, 1,
                [](Inputs v) { return 3.0 * exp(-0.7 * (v[0] - 2.0)); });
  check_formula({"exponential", "mu0 = 3, b = 0.7"}, 1,
                [](Inputs v) { return 3.0 * exp(-0.7 * v[0]); });
  check_formula({"arrhenius", "mu0 = 3, b = 5, T0 = 2"}, 1,
                [](Inputs v) { return 3.0 * exp(5.0 / v[0] - 2.5); });
  check_formula({"arrhenius", "mu0 = 3, b = -5"}, 1,
                [](Inputs v) { return 3.0 * exp(-5.0 / v[0]); });
  check_formula({"vogel", "A = 3, B = 2, C = 0.25"}, 1,
                [](Inputs v) { return 3.0 * exp(2.0 / (v[0] - 0.25)); });
  check_formula({"sutherland", "mu0 = 3, T0 = 2, S = 0.5"}, 1,
                [](Inputs v) { return 3.0 * pow(v[0] / 2.0, 1.5) * 2.5 / (v[0] + 0.5); });
}

BOOST_AUTO_TEST_CASE(shear_laws_follow_their_formulas) {
  check_formula({"power_law", "K = 1, n = 0.4, epsilon = 0.1"}, 2,
                [](Inputs v) { return v[0] * pow(v[1] * v[1] + 0.01, -0.3); });
  check_formula({"carreau_yasuda", "mu0 = 1, lambda = 1, n = 0.2, a = 0.64"}, 4, [](Inputs v) {
    return v[1] + (v[0] - v[1]) * pow(1.0 + pow(v[2] * v[3], 0.64), -1.25);
  });
  check_formula({"bingham", "mu = 1, yield_stress = 1, m = 3"}, 3,
                [](Inputs v) { return v[0] + v[1] * (1.0 - exp(-3.0 * v[2])) / v[2]; });
}

BOOST_AUTO_TEST_CASE(the_constants_given_for_water_and_air_match_measurements) {
  const LoadedLaw water("vogel", "A = 2.939e-5, B = 507.88, C = 149.3");
  BOOST_TEST(water.value({293.15}) == 1.0016e-3, tolerance(0.01));
  BOOST_TEST(water.value({323.15}) == 0.5465e-3, tolerance(0.01));
  BOOST_TEST(water.value({353.15}) == 0.3540e-3, tolerance(0.01));
  const LoadedLaw air("sutherland", "mu0 = 1.716e-5, T0 = 273.15, S = 110.4");
  BOOST_TEST(air.value({300}) == 1.846e-5, tolerance(0.01));
}

BOOST_AUTO_TEST_CASE(shear_laws_and_their_slopes_are_finite_at_rest) {
  const LoadedLaw power("power_law", "K = 1, n = 0.5, epsilon = 1e-6");
  BOOST_TEST(power.value({2, 0}) == 2e3, tolerance(1e-13));
  BOOST_TEST(power.slope({2, 0}, 1) == 0.0);
  for (const std::string a : {"0.5", "1", "2"}) {
    const LoadedLaw carreau("carreau_yasuda", "mu0 = 1, lambda = 1, n = 0.5, a = " + a);
    BOOST_TEST(carreau.value({3, 1, 2, 0}) == 3.0);
    for (int by = 0; by < 4; ++by) {
      BOOST_TEST(std::isfinite(carreau.slope({3, 1, 2, 0}, by)));
    }
  }
  const LoadedLaw bingham("bingham", "mu = 1, yield_stress = 1, m = 100");
  BOOST_TEST(bingham.value({1, 2, 0}) == 201.0);
  BOOST_TEST(bingham.slope({1, 2, 0}, 2) == -1e4);
  // The series joins the formula.
  const std::vector<double> below{1, 2, 1e-6 - 1e-18};
  const std::vector<double> above{1, 2, 1e-6 + 1e-18};
  BOOST_TEST(bingham.value(below) == bingham.value(above), tolerance(1e-14));
  BOOST_TEST(bingham.slope(below, 2) == bingham.slope(above, 2), tolerance(1e-10));
}

BOOST_AUTO_TEST_CASE(parameters_outside_their_range_are_refused) {
  const auto refusal = [](const std::string& name, const std::string& entries) {
    return message_of<InputError>([&] { const LoadedLaw law(name, entries); });
  };
  check_mentions(refusal("polynomial", "coefficients = []"), {"coefficients", "empty"});
  check_mentions(refusal("exponential", "mu0 = -1, b = 1"), {"mu0", "above 0"});
  check_mentions(refusal("power_law", "K = 1, n = 0.5, epsilon = 0"), {"epsilon", "above 0"});
  check_mentions(refusal("bingham", "mu = 1, yield_stress = 1, m = 0"), {"laws.mu.m", "above 0"});
}

BOOST_AUTO_TEST_CASE(a_case_in_celsius_is_told_the_range_of_a_law_in_kelvin) {
  for (const auto& [law, words] : std::map<std::string, std::string>{
           {"k = { plugin = 'vogel', A = 1, B = 500, C = 149.3 }", "above C = 149.3"},
           {"k = { plugin = 'arrhenius', mu0 = 1, b = 1 }", "temperature"},
           {"k = { plugin = 'sutherland', mu0 = 1, T0 = 273, S = 110 }", "temperature"}}) {
    const Outcome outcome = run_slab(law, "-5", "-20");
    BOOST_TEST(outcome.status == 2, outcome.err);
    check_mentions(outcome.err, {"laws.k", words});
  }
}

BOOST_AUTO_TEST_CASE(laws_compose_by_name_and_serve_for_conductivity) {
  // k = 2 sqrt(T), so the heat flow is its integral from 100 to 400, which is 28000/3.
  const Outcome outcome = run_slab("two = { plugin = 'constant', value = 2 }\n"
                                   "root = { plugin = 'sutherland', mu0 = 1, T0 = 1, S = 0 }\n"
                                   "k = { plugin = 'power_law', K = 'two', n = 2, epsilon = 1e-6, "
                                   "shear_rate = 'root' }",
                                   "400", "100");
  BOOST_TEST(outcome.status == 0, outcome.err);
  check_mentions(outcome.out + outcome.err, {"9333.3"});
}

BOOST_AUTO_TEST_CASE(a_power_law_fluid_finds_its_channel_profile_from_rest) {
  Scratch scratch;
  Simulation channel(scratch.write("channel.toml", R"toml(
mesh = { generator = "quads", cells = [2, 8], box = [0, -1, 1, 1] }
discretisation.order = 3
laws.mu = { plugin = "power_law", K = 1, n = 0.5, epsilon = 1e-6 }
[physics.flow]
plugin = "navier_stokes"
viscosity = "mu"
boundary = [{ on = ["left", "right"], velocity = ["(1 - abs(y)^3)/3", 0] }]
)toml"));
  channel.solve();
  // The stress K |du/dy|^n is |y|, which a unit pressure gradient balances.
  BOOST_TEST(channel.probe("u_x", {0.4, 0.6}) == (1 - 0.216) / 3, tolerance(1e-6));
  BOOST_TEST(channel.probe("p", {0.1, 0.6}) - channel.probe("p", {0.9, 0.6}) == 0.8,
             tolerance(1e-5));
}

BOOST_AUTO_TEST_SUITE_END()
