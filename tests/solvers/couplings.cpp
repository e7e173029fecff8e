#include "tests/support/cases.hpp"

using namespace thermovem;
using namespace thermovem::test;

namespace {

/// Every kind of cross term: viscosity and conductivity on T, viscous heating, buoyancy from two
/// scalars, radiation, an open end and upwinding.
const std::string everything = R"toml(
[mesh]
generator = "voronoi"
cells = [5, 5]
[discretisation]
order = 3
[laws.mu]
plugin = "exponential"
mu0 = 0.1
b = 1
[physics.flow]
plugin = "navier_stokes"
viscosity = "mu"
force = [0, "3*T - C"]
boundary = [{ on = "left", velocity = ["4*y*(1 - y)", 0] }, { on = "right", outflow = true }]
[physics.heat]
plugin = "heat"
conductivity = "0.05*(1 + 0.5*T)"
source = "0.1*mu*shear_rate^2"
velocity = "u"
supg = true
boundary = [{ on = "left", temperature = "y" }, { on = "top", heat_flux = "-0.3*(T^4 - 0.1)" }]
[physics.salt]
plugin = "heat"
field = "C"
conductivity = 0.1
source = "-C*T"
velocity = "u"
convection = "skew"
boundary = [{ on = "bottom", temperature = 1 }]
[quantities]
heat = { heat_flow = "top" }
salt = { heat_flow = "bottom", field = "C" }
load = { force = "bottom" }
)toml";

void check_same(const Simulation& a, const Simulation& b, double relative) {
  for (const char* name : {"heat", "salt", "load_x", "load_y"}) {
    check_near(a.quantity(name), b.quantity(name), relative);
  }
}

double largest_update(const Iteration& iteration) {
  return std::ranges::max(iteration.updates, {}, &Named<double>::value_type::second).second;
}

} // namespace

BOOST_AUTO_TEST_CASE(the_jacobian_matches_finite_differences_block_by_block) {
  std::string blocks;
  for (const JacobianCheck& check : load(everything).check_jacobian()) {
    BOOST_TEST(check.error < 1e-7, check.block << " is off by " << check.error);
    blocks += check.block;
  }
  check_mentions(blocks, {"d(mu)/d(T)", "d(u)/d(u)", "d(u)/d(p)", "d(u)/d(T)", "d(u)/d(C)",
                          "d(T)/d(u)", "d(T)/d(T)", "d(C)/d(T)"});
}

BOOST_AUTO_TEST_CASE(newton_converges_quadratically) {
  const Simulation simulation =
      solved(everything, {"solver={tolerance=1e-12, coarse_start=false, newton={sweeps=1}}"});
  const std::vector<Iteration>& history = simulation.solution().summary().history;
  int judged = 0;
  for (std::size_t i = 1; i + 1 < history.size(); ++i) {
    if (const double update = largest_update(history[i]); update < 0.1 && update > 1e-7) {
      BOOST_TEST(largest_update(history[i + 1]) < 5 * update * update);
      ++judged;
    }
  }
  BOOST_TEST(judged >= 2);
}

// With the exact matrix, GMRES has nothing to do, and one factorisation serves.
BOOST_AUTO_TEST_CASE(the_assembled_jacobian_solves_a_linear_problem_in_one_step) {
  const Simulation simulation = solved(
      everything,
      {"solver={coarse_start=false, newton={sweeps=0}}", "physics.flow.inertia=false",
       "physics.flow.viscosity=0.1", "physics.salt.velocity=[1, 'x']", "physics.salt.source=T - C",
       "physics.heat={plugin='heat', conductivity=1, source='u_x + vorticity + C'}",
       "physics.heat.boundary=[{on='left', temperature='y'}, {on='top', heat_flux='C-T+ddx(T)'}]"});
  BOOST_TEST(simulation.solution().summary().iterations == 2);
  BOOST_TEST(largest_update(simulation.solution().summary().history[1]) < 1e-10);
}

BOOST_AUTO_TEST_CASE(the_couplings_agree) {
  const Simulation newton = solved(everything, {"solver.tolerance=1e-11"});
  for (const std::string depth : {"0", "6"}) {
    check_same(newton,
               solved(everything,
                      {"solver={coupling='fixed_point', tolerance=1e-11, fixed_point={anderson=" +
                       depth + "}}"}),
               1e-9);
  }
}

BOOST_AUTO_TEST_CASE(anderson_acceleration_saves_sweeps) {
  const auto sweeps = [](const std::string& depth) {
    return solved("heated_cavity",
                  {"mesh.cells=[6,6]", "discretisation.order=2", "parameters.Ra=7e3",
                   "solver={coupling='fixed_point', fixed_point={anderson=" + depth + "}}"})
        .solution()
        .summary()
        .iterations;
  };
  BOOST_TEST(2 * sweeps("6") < sweeps("0"));
}

BOOST_AUTO_TEST_CASE(threads_change_nothing_but_round_off) {
  const Overrides larger{"mesh.cells=[27,27]", "solver.tolerance=1e-11"};
  check_same(solved(everything, larger, nullptr, 1), solved(everything, larger, nullptr, 3), 1e-10);
  const Overrides symmetric{"mesh.cells=[48,48]"};
  check_near(error_of(solved("paper_test1", symmetric, nullptr, 2), "T", "h1"),
             error_of(solved("paper_test1", symmetric, nullptr, 1), "T", "h1"), 1e-8);
}

BOOST_AUTO_TEST_CASE(a_fluid_at_rest_converges_however_strong_the_buoyancy) {
  for (const char* walls : {"{on='bottom', temperature=300}, {on='top', temperature=301}",
                            "{on='all', temperature=300}"}) {
    const Simulation simulation =
        solved("heated_cavity", {"mesh={generator='voronoi', cells=[6,6]}", "solver={}",
                                 "discretisation.order=3", "physics.flow.force=[0, 'Ra*(T - 300)']",
                                 std::string("physics.heat.boundary=[") + walls + "]",
                                 "quantities={speed={max='sqrt(u_x^2 + u_y^2)'}}"});
    BOOST_TEST(simulation.quantity("speed") < 1e-8);
    BOOST_TEST(simulation.solution().summary().total_iterations < 15);
  }
}

BOOST_AUTO_TEST_CASE(the_temperatures_zero_does_not_loosen_the_stopping_test) {
  const Overrides small{"mesh.cells=[6,6]", "parameters.Ra=1e4", "solver={coupling='fixed_point'}"};
  Overrides warm = small;
  warm.insert(
      warm.end(),
      {"physics.flow.force=[0, 'Ra*Pr*(T - 300)']",
       "physics.heat.boundary=[{on='left', temperature=301}, {on='right', temperature=300}]"});
  check_near(solved("heated_cavity", warm).quantity("Nu"),
             solved("heated_cavity", small).quantity("Nu"), 1e-7);
}

BOOST_AUTO_TEST_CASE(water_in_a_millimetre_channel_has_poiseuilles_pressure_drop) {
  const Simulation channel = solved(R"toml(
mesh = { generator = "cvt", cells = [12, 3], box = [0, 0, 4e-3, 1e-3] }
[physics.flow]
plugin = "navier_stokes"
density = 998
viscosity = 1e-3
boundary = [{ on = "left", velocity = ["6e5*y*(1e-3 - y)", 0] }, { on = "right", outflow = true }]
[quantities]
drop = { mean = "p", on = "left" }
)toml");
  check_near(channel.quantity("drop"), 12 * 1e-3 * 0.1 * 4e-3 / 1e-6, 1e-8);
}

BOOST_AUTO_TEST_CASE(a_diverging_iteration_is_never_taken_for_round_off) {
  Simulation simulation =
      load("lid_driven_cavity", {"mesh.cells=[5,5]", "discretisation.order=2", "parameters.Re=1e7",
                                 "solver={coupling='fixed_point', fixed_point={anderson=0}}"});
  check_mentions(message_of<NotConverged>([&] { simulation.solve(); }), {"u stalled", "Try"});
  BOOST_TEST(!simulation.solution().summary().converged);
}

BOOST_AUTO_TEST_CASE(a_continuation_that_meets_a_fold_keeps_its_last_solution) {
  // Bratu's problem in one dimension has solutions up to 3.513830719.
  Simulation bratu = load(R"toml(
parameters = { strength = 5 }
mesh = { generator = "quads", cells = [12, 1] }
solver = { continuation = { parameter = "strength", from = 1 } }
quantities = { reached = "strength" }
[physics.heat]
plugin = "heat"
conductivity = 1
source = "strength*exp(T)"
boundary = [{ on = ["left", "right"], temperature = 0 }]
)toml");
  check_mentions(message_of<NotConverged>([&] { bratu.solve(); }),
                 {"continuation reached strength = 3.5"});
  check_near(entry(bratu.solution().summary().quantities, "reached")[0], 3.513830719, 5e-3);
}

BOOST_AUTO_TEST_CASE(a_state_that_has_blown_up_is_never_taken_for_a_solution) {
  // At 1e80 the force is lost in the round-off of the inertia, and every shear flow balances.
  Simulation duct = load(R"toml(
mesh = { generator = "cvt", cells = [4, 4] }
initial = { u = ["1e80*(1 + y)", 0] }
[physics.flow]
plugin = "navier_stokes"
viscosity = 1
force = ["2 - u_x", 0]
boundary = [{ on = "all", slip = true }, { on = ["left", "right"], traction = [0, 0] }]
)toml");
  check_mentions(message_of<NotConverged>([&] { duct.solve(); }), {"blown up"});
}
