// Data that switch or pulse, latent heat, and steps that are too long.
#include "simulation/measures/balances.hpp"
#include "simulation/run.hpp"
#include "tests/support/cases.hpp"

#include <numbers>

using namespace thermovem;
using namespace thermovem::test;

namespace {

/// Insulated, so that its mean temperature rises by the integral of `power`.
const std::string insulated_block = R"toml(
parameters = { power = 0 }
mesh = { generator = "quads", cells = [3, 1] }
initial = { T = 300 }
quantities = { rise = { mean = "T - 300" } }
physics.heat = { plugin = "heat", conductivity = 0.01, boundary = [{ on = "left", heat_flux = "power" }] }
)toml";

const std::string lump = R"toml(
mesh = { generator = "quads", cells = [1, 1] }
quantities = { level = { mean = "T" } }
physics.heat = { plugin = "heat", conductivity = 1, source = 1 }
initial = { T = -1 }
time = { end = 13, tolerance = 1e-4 }
)toml";

bool warns_of_steps(const Simulation& simulation) {
  return std::ranges::any_of(simulation.solution().warnings(), [](const Warning& warning) {
    return warning.kind == "unresolved" && warning.text.find("time.step") != std::string::npos;
  });
}

} // namespace

BOOST_AUTO_TEST_CASE(switched_heaters_put_in_exactly_their_heat) {
  for (const std::string steps : {"step=7", "tolerance=1e-3"}) {
    for (const auto& [power, heat] : Named<double>{{"t > 10 && t < 10.01 ? 100 : 0", 1},
                                                   {"t - 20*floor(t/20) <= 3", 9},
                                                   {"sin(t/5) > 0", 10 * std::numbers::pi},
                                                   {"max(0, 1 - 10*abs(t - 33))", 0.1}}) {
      BOOST_TEST_INFO_SCOPE(power << " with " << steps);
      const Simulation simulation =
          solved(insulated_block, {"time={end=60, " + steps + "}", "parameters.power=" + power});
      check_near(simulation.quantity("rise"), heat, 1e-8);
      BOOST_TEST(!warns_of_steps(simulation));
    }
  }
}

BOOST_AUTO_TEST_CASE(steps_land_on_the_rows_of_a_table) {
  Scratch scratch;
  const std::string file = scratch.write("power.csv", "0,0\n20,0\n20.1,10\n20.2,0\n60,0\n");
  Listener listener;
  const Simulation simulation =
      solved(insulated_block,
             {"time={end=60, step=30}", "parameters.power=logged",
              "laws.logged={plugin='table', temperature='t', file='" + file + "'}"},
             &listener);
  for (const double row : {20.0, 20.1, 20.2}) {
    BOOST_TEST(std::ranges::count(listener.steps, row, &TimeStep::time) == 1);
  }
  check_near(simulation.quantity("rise"), 1, 1e-8); // Both flanks err alike, with opposite signs.
}

BOOST_AUTO_TEST_CASE(no_step_passes_over_a_smooth_pulse) {
  const double root_pi = std::sqrt(std::numbers::pi);
  for (const auto& [power, heat] :
       Named<double>{{"100*exp(-((t - 37)/0.01)^2)", root_pi},
                     {"100*exp(-((t - 37)/0.01)^2 - x^2)", root_pi},
                     {"50*(tanh(500*(t - 20)) - tanh(500*(t - 20.01)))", 1}}) {
    BOOST_TEST_INFO_SCOPE(power);
    for (const auto& [steps, accuracy] :
         Named<double>{{"tolerance=1e-4", 2e-3}, {"step=5", 2e-2}}) {
      const Simulation simulation =
          solved(insulated_block, {"time={end=60, " + steps + "}", "parameters.power=" + power});
      check_near(simulation.quantity("rise"), heat, accuracy);
      BOOST_TEST(!warns_of_steps(simulation));
    }
  }
}

BOOST_AUTO_TEST_CASE(a_field_may_rise_from_zero_with_a_bell_or_with_a_singular_source) {
  const Simulation bell =
      solved(lump, {"initial.T=0", "physics.heat.source=exp(-((t - 7)/0.1)^2)"});
  check_near(bell.quantity("level"), 0.1 * std::sqrt(std::numbers::pi), 1e-3);
  BOOST_TEST(bell.solution().summary().time->number < 500);
  check_near(
      solved(lump, {"initial.T=0", "physics.heat.source=1/sqrt(t + 1e-20)"}).quantity("level"),
      2 * std::sqrt(13), 1e-3);
}

BOOST_AUTO_TEST_CASE(data_that_switch_too_often_are_refused_soon) {
  BOOST_CHECK_THROW(solved(lump, {"physics.heat.source=sin(1e8*t) > 0", "time={end=13, step=1}"}),
                    InputError);
}

BOOST_AUTO_TEST_CASE(a_restart_on_a_switch_takes_the_same_steps) {
  struct Saver : Listener {
    std::string state;
    void step(const TimeStep& step, const Solution& solution) override {
      Listener::step(step, solution);
      state = step.time == 10 ? solution.state() : state;
    }
  } unbroken;
  const Overrides pulse{"time={end=30, tolerance=1e-3}", "parameters.power=t < 10"};
  solved(insulated_block, pulse, &unbroken);
  Scratch scratch;
  Simulation restarted = load(insulated_block, pulse);
  restarted.restart(scratch.write("state.tvs", unbroken.state));
  restarted.solve();
  BOOST_TEST(restarted.solution().summary().time->number == unbroken.steps.back().number);
  check_near(restarted.quantity("rise"), 10, 1e-10);
}

BOOST_AUTO_TEST_CASE(a_long_step_does_not_overcool_a_radiating_foil) {
  // c d dT/dt = -sigma T^4 gives 1 / T^3 = 1 / T0^3 + 3 sigma t / (c d).
  for (const std::string step : {"10", "100", "600"}) {
    const Simulation simulation = solved(
        lump, {"mesh.box=[0, 0, 1e-4, 1e-4]", "initial.T=1500", "time={end=600, step=" + step + "}",
               "physics.heat={plugin='heat', conductivity=200, capacity=2.4e6, "
               "boundary=[{on='top', heat_flux='-5.67e-8*T^4'}]}"});
    check_near(simulation.quantity("level"),
               1 / std::cbrt(std::pow(1500, -3) + 3 * 5.67e-8 * 600 / 240), 0.02);
  }
}

BOOST_AUTO_TEST_CASE(fixed_steps_warn_only_if_they_are_too_long) {
  const auto oscillator = [](const std::string& step) {
    return solved(lump, {"physics.heat.source=S", "time={end=40, step=" + step + "}",
                         "physics.other={plugin='heat', field='S', conductivity=1, source='-T'}"});
  };
  BOOST_TEST(warns_of_steps(oscillator("1.3")));
  BOOST_TEST(!warns_of_steps(oscillator("0.25")));
  const Simulation sudden =
      solved(insulated_block, {"mesh.cells=[16, 1]", "time={end=10, step=0.5}",
                               "physics.heat.boundary=[{on='left', temperature=400}]"});
  BOOST_TEST(!warns_of_steps(sudden));
  BOOST_TEST(sudden.solution().summary().time->number == 20);
}

BOOST_AUTO_TEST_CASE(a_uniform_melt_takes_few_steps_and_all_its_latent_heat) {
  for (const std::string heat :
       {"enthalpy=T + 5*erf(T/0.02)", "capacity=1 + 10*exp(-(T/0.02)^2)/(0.02*sqrt(pi))",
        "capacity=abs(T) < 0.01 ? 501 : 1"}) {
    for (const std::string steps : {"tolerance=1e-4", "step=1.3"}) {
      BOOST_TEST_INFO_SCOPE(heat << " with " << steps);
      const Simulation simulation =
          solved(lump, {"physics.heat." + heat, "time={end=13, " + steps + "}"});
      check_near(simulation.quantity("level"), 2, 1e-7);
      BOOST_TEST(simulation.solution().summary().time->number < 500);
    }
  }
}

BOOST_AUTO_TEST_CASE(a_slab_melts_as_stefan_found) {
  // With a Stefan number of 1 the front is at 2 lambda sqrt(t), lambda exp(lambda^2) erf(lambda) =
  // 1 / sqrt(pi), and the wall takes 1 / (erf(lambda) sqrt(pi t)).
  constexpr double lambda = 0.6200626333;
  const Simulation simulation = solved(
      lump,
      {"mesh={generator='quads', cells=[20, 1], box=[0, 0, 1, 0.05]}", "initial.T=-0.02",
       "time={end=0.25, tolerance=1e-3}", "quantities={heat={mean='T + 0.52 + 0.5*tanh(T/0.005)'}}",
       "physics.heat={plugin='heat', conductivity=1, enthalpy='T + 0.5*tanh(T/0.005)'}",
       "physics.heat.boundary=[{on='left', temperature=1}]"});
  check_near(simulation.quantity("heat"), 1 / (std::erf(lambda) * std::sqrt(std::numbers::pi)),
             0.03);
}

BOOST_AUTO_TEST_CASE(the_heat_that_enters_in_all_stages_is_the_heat_stored) {
  for (const std::optional<double> tolerance : {std::optional<double>(), {1e-2}}) {
    const Simulation simulation = load(R"toml(
mesh = { generator = "cvt", cells = [3, 3] }
time = { end = 1, step = 0.2 }
initial = { T = "x*y" }
[physics.heat]
plugin = "heat"
conductivity = "1 + T^2"
capacity = "2 + tanh(3*T - 1)"
source = "x + y < 0.7 ? sin(3*t) : 0"
boundary = [{ on = "left", temperature = "t < 0.3 ? 0 : 1" }, { on = "top", heat_flux = "t > 0.55" }]
)toml");
    auto& problem = static_cast<Problem&>(simulation.run().equations());
    Model& model = problem.setup().model;
    PhysicsTerms terms(model);
    const auto stored = [&] {
      return problem.assembler().integral(0, model.fields()[0].transport->amount, problem.state());
    };
    Clock clock;
    TimeStepper stepper(problem, {1, 0.2, tolerance, {}, {}, {1e-13, 50, false, ""}}, clock);
    stepper.start();
    const double at_first = stored();
    double entered = 0;
    double duration = 0;
    stepper.on_stage = [&](double weight) {
      Snapshot snapshot(problem);
      const Named<double> flows = entry(balances(snapshot, terms), "T");
      entered += weight * (entry(flows, "conducted_in") - entry(flows, "conducted_out") +
                           entry(flows, "released"));
      duration += weight;
    };
    while (!stepper.finished()) {
      stepper.advance();
    }
    check_near(duration, 1, 1e-9);
    check_near(entered, stored() - at_first, 1e-11);
  }
}
