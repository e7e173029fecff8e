#include "tests/support/cases.hpp"

using namespace thermovem;
using namespace thermovem::test;

namespace {

/// Quadratic in space, so that the whole error comes from the steps.
const std::string waves = R"toml(
[parameters]
ue = ["sin(2*t + 1)*y^2", "cos(t)*x^2"]
Te = "cos(3*t)*(x^2 + y^2)"
[mesh]
generator = "cvt"
cells = [3, 3]
[laws.mu]
plugin = "exponential"
mu0 = "0.05*(1 + t)"
b = 0
[physics.flow]
plugin = "navier_stokes"
viscosity = "mu"
density = 2
force = [0, "T"]
boundary = [{ on = "all", velocity = "ue" }]
[physics.heat]
plugin = "heat"
conductivity = 0.05
capacity = 3
velocity = "u"
boundary = [{ on = "all", temperature = "Te" }]
[initial]
u = "ue"
T = "Te"
[exact]
u = "ue"
p = "sin(t)*(x - y)"
T = "Te"
derive_sources = true
[solver]
tolerance = 1e-11
)toml";

const std::string closed_box = R"toml(
mesh = { generator = "voronoi", cells = [5, 5] }
time = { end = 1, step = 0.05 }
initial = { u = ["sin(5*y) + x", "cos(7*x*y)"] }
quantities = { energy = { integral = "(u_x^2 + u_y^2)/2" }, leak = { max = "abs(ddx(u_x) + ddy(u_y))" } }
[physics.flow]
plugin = "navier_stokes"
viscosity = 2e-3
convection = "skew"
)toml";

/// dT/dt = T^2 gives T = 1 / (1 - t). An implicit step of 0.9 has no solution.
const std::string runaway = R"toml(
mesh = { generator = "quads", cells = [1, 1] }
time = { end = 0.9, step = 0.9 }
initial = { T = 1 }
physics.heat = { plugin = "heat", conductivity = 1, source = "T^2" }
)toml";

} // namespace

BOOST_AUTO_TEST_CASE(the_steps_are_of_second_order_under_both_couplings) {
  for (const std::string coupling : {"newton", "fixed_point"}) {
    const auto run = [&](const std::string& step) {
      return solved(waves, {"time={end=1, step=" + step + "}", "solver.coupling=" + coupling});
    };
    const Simulation coarse = run("0.05");
    const Simulation fine = run("0.025");
    for (const char* field : {"u", "T", "p"}) {
      BOOST_TEST(std::log2(error_of(coarse, field, "l2") / error_of(fine, field, "l2")) > 1.9,
                 field);
    }
    // 40 steps have 80 stages, and the viscosity doubles on the way.
    BOOST_TEST(fine.solution().summary().factorisations < 80 / 4);
  }
}

BOOST_AUTO_TEST_CASE(controlled_steps_follow_the_tolerance_and_land_on_the_output_times) {
  std::vector<double> errors;
  for (const std::string tolerance : {"1e-4", "1e-7"}) {
    Listener listener;
    errors.push_back(
        error_of(solved(waves, {"time={end=4, output_interval=1.3, tolerance=" + tolerance + "}"},
                        &listener),
                 "T", "l2"));
    std::vector<double> frames;
    for (const TimeStep& step : listener.steps) {
      if (step.output_due) {
        frames.push_back(step.time);
      }
    }
    BOOST_TEST((frames == std::vector{0.0, 1.3, 2 * 1.3, 3 * 1.3, 4.0}));
  }
  // A local error of 1e-3 times the size needs steps 10 times shorter, and gains a factor 100.
  BOOST_TEST(errors[0] < 1e-3);
  BOOST_TEST(errors[0] > 50 * errors[1]);
}

BOOST_AUTO_TEST_CASE(the_energy_of_an_unforced_closed_box_never_grows) {
  for (const std::string step : {"0.02", "0.5"}) {
    Listener listener;
    solved(
        closed_box,
        {"time={end=4, step=" + step + "}", "quantities={energy={integral='(u_x^2 + u_y^2)/2'}}"},
        &listener);
    BOOST_TEST(std::ranges::is_sorted(listener.first_quantity, std::greater()));
    BOOST_TEST(listener.first_quantity.back() > 0);
  }
}

BOOST_AUTO_TEST_CASE(an_initial_velocity_is_projected_on_the_divergence_free_ones) {
  // The first part is divergence-free and tangential, with an energy of 1/4; the second a gradient.
  Listener listener;
  solved(closed_box,
         {"discretisation.order=4", "time={end=1e-3, step=1e-3}",
          "physics.flow.boundary=[{on='all', slip=true}]",
          "initial.u=['sin(pi*x)*cos(pi*y) + 2*x', '-cos(pi*x)*sin(pi*y) + 1']"},
         &listener);
  check_near(listener.first_quantity[0], 0.25, 1e-5);

  Listener leaks;
  solved(closed_box, {"time.end=0.2", "quantities={leak={max='abs(ddx(u_x) + ddy(u_y))'}}"},
         &leaks);
  BOOST_TEST(std::ranges::max(leaks.first_quantity) < 1e-11);
}

BOOST_AUTO_TEST_CASE(flows_and_forces_include_the_time_derivative) {
  // T = t + x^2 / 2 takes a unit flow through the right wall, and stores it. The plug flow
  // u = (t, 0) needs a pressure gradient of -1.
  Listener listener;
  const Simulation simulation = solved(R"toml(
mesh = { generator = "cvt", cells = [3, 3] }
time = { end = 0.3, step = 0.1 }
initial = { T = "x^2/2" }
quantities = { push = { force = "left" }, heat = { heat_flow = "right" } }
[physics.heat]
plugin = "heat"
conductivity = 1
boundary = [{ on = "right", temperature = "t + 0.5" }]
[physics.flow]
plugin = "navier_stokes"
viscosity = 1
boundary = [{ on = "all", slip = true }, { on = "left", velocity = ["t", 0] }, { on = "right", outflow = true }]
)toml",
                                       {}, &listener);
  for (const double push : listener.first_quantity) {
    check_near(push, -1, 1e-6);
  }
  check_near(simulation.quantity("heat"), 1, 1e-7);
  check_near(entry(entry(simulation.solution().summary().balances, "T"), "stored"), 1, 1e-7);
}

BOOST_AUTO_TEST_CASE(a_step_that_fails_is_retried_with_a_shorter_one) {
  Listener listener;
  const Simulation simulation = solved(runaway, {}, &listener);
  BOOST_TEST(listener.steps.size() > 2U);
  BOOST_TEST(listener.steps.back().time == 0.9);
  BOOST_TEST(simulation.probe("T", {0.5, 0.5}) > 9);
}

BOOST_AUTO_TEST_CASE(convection_sets_in_at_eight_pi_to_the_fourth) {
  const auto growth_rate = [](const std::string& rayleigh) {
    Listener listener;
    solved("mantle_convection",
           {"mesh={generator='quads', cells=[5,5]}", "discretisation.order=3",
            "parameters.Ra=" + rayleigh, "initial.T=1 - y + 1e-4*cos(pi*x)*sin(pi*y)",
            "time={end=0.5, step=0.05}", "quantities={energy={mean='u_x^2 + u_y^2'}}"},
           &listener);
    return std::log(listener.first_quantity[10] / listener.first_quantity[5]);
  };
  const double below = growth_rate("760");
  const double above = growth_rate("800");
  check_near(760 + 40 * below / (below - above), 779.27, 5e-4);
}

BOOST_AUTO_TEST_CASE(a_restart_among_shortened_steps_takes_the_same_ones) {
  struct Saver : Listener {
    std::string first_state;
    void step(const TimeStep& step, const Solution& solution) override {
      Listener::step(step, solution);
      first_state = step.number == 1 ? solution.state() : first_state;
    }
  } unbroken;
  solved(runaway, {}, &unbroken);

  Scratch scratch;
  Listener restarted;
  Simulation simulation = load(runaway, {}, &restarted);
  simulation.restart(scratch.write("state.tvs", unbroken.first_state));
  simulation.solve();
  BOOST_REQUIRE(restarted.steps.size() + 1 == unbroken.steps.size());
  BOOST_TEST(restarted.steps[1].time == unbroken.steps[2].time);
}
