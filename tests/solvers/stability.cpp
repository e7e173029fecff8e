#include "tests/support/cases.hpp"

#include <fmt/format.h>

#include <complex>
#include <numbers>
#include <random>

using namespace thermovem;
using namespace thermovem::test;

namespace {

constexpr double pi_squared = std::numbers::pi * std::numbers::pi;

/// Between walls of free slip the modes are sines. One roll has k^2 = pi^2 and q^2 = 2 pi^2.
const std::string heated_box = R"toml(
parameters = { Ra = 1e4, Pr = 0.71 }
mesh = { generator = "quads", cells = [6, 6] }
discretisation = { order = 4 }
quantities = { Nu = { heat_flow = "bottom" } }
[physics.flow]
plugin = "navier_stokes"
viscosity = "Pr"
force = [0, "Ra*Pr*T"]
boundary = [{ on = "all", slip = true }]
[physics.heat]
plugin = "heat"
conductivity = 1
velocity = "u"
boundary = [{ on = "bottom", temperature = 1 }, { on = "top", temperature = 0 }]
)toml";

/// The same in SI units, for a centimetre of water. Ra = 14323 dT.
const std::string water_layer = R"toml(
parameters = { dT = 1, H = 0.01, width = 1 }
mesh = { generator = "voronoi", cells = ["8*width", 8], box = [0, 0, "width*H", "H"] }
quantities = { q = { heat_flow = "bottom" }, Nu = "q/(0.6*dT*width)" }
[physics.flow]
plugin = "navier_stokes"
density = 998
viscosity = 1e-3
force = [0, "-9.81*998*(1 - 2.1e-4*(T - 293.15))"]
[physics.heat]
plugin = "heat"
conductivity = 0.6
capacity = 4.18e6
velocity = "u"
boundary = [{ on = "bottom", temperature = "293.15 + dT" }, { on = "top", temperature = 293.15 }]
)toml";

double figure(const Simulation& simulation, const std::string& name) {
  return entry(simulation.solution().stability(), name);
}

std::string instabilities(const Simulation& simulation) {
  std::string texts;
  for (const Warning& warning : simulation.solution().warnings()) {
    texts += warning.kind == "unstable" ? warning.text : "";
  }
  return texts;
}

} // namespace

BOOST_AUTO_TEST_CASE(rest_has_its_exact_growth_rate_on_both_sides_of_the_onset) {
  const double onset = 8 * pi_squared * pi_squared;
  const double q2 = 2 * pi_squared;
  std::mt19937 random(7);
  for (const double ratio : {0.8, 0.99, 1.01, 1.5}) {
    const double prandtl = std::pow(10, std::uniform_real_distribution(-1.0, 2.0)(random));
    for (const bool inertia : {false, true}) {
      const Simulation box = solved(
          heated_box, {fmt::format("parameters={{Ra={}, Pr={}}}", ratio * onset, prandtl),
                       fmt::format("physics.flow.inertia={}", inertia), "solver.stability=true"});
      // (rate + q2) (inertia rate + Pr q2) = Ra Pr / 2
      const double exact =
          inertia
              ? q2 / 2 * (std::sqrt(std::pow(1 - prandtl, 2) + 4 * prandtl * ratio) - 1 - prandtl)
              : q2 * (ratio - 1);
      check_near(figure(box, ratio < 1 ? "growth_rate" : "growth_rate_at_rest"), exact, 1e-4);
      BOOST_TEST(figure(box, "growth_rate") < 0);
      BOOST_TEST((box.quantity("Nu") > 1.001) == (ratio > 1));
      BOOST_TEST(instabilities(box) == "");
    }
  }
}

BOOST_AUTO_TEST_CASE(a_box_heated_from_below_convects_however_it_is_solved) {
  const Overrides walls{"physics.flow.boundary=[]", "discretisation.order=3", "mesh.cells=[8,8]"};
  for (const char* way :
       {"solver={}", "solver.coupling='fixed_point'", "solver.formulation='saddle_point'",
        "solver.continuation={parameter='Ra', from=1e3}", "solver.newton.sweeps=0"}) {
    Overrides overrides = walls;
    overrides.emplace_back(way);
    Listener listener;
    const Simulation box = solved(heated_box, overrides, &listener);
    check_near(box.quantity("Nu"), 2.158, 1e-3); // Ouertatani et al. 2008
    check_mentions(listener.notices, {"rest is unstable"});
    BOOST_TEST(instabilities(box) == "");
  }
  Simulation restarted = load(heated_box, walls);
  restarted.set_parameter("Ra", 1e3);
  restarted.solve();
  check_near(restarted.quantity("Nu"), 1, 1e-8);
  restarted.set_parameter("Ra", 1e5);
  restarted.solve();
  check_near(restarted.quantity("Nu"), 3.910, 5e-3);
}

BOOST_AUTO_TEST_CASE(stokes_convection_needs_no_first_guess) {
  const Simulation mantle =
      solved("mantle_convection", {"initial={}", "mesh.cells=[8,8]", "parameters.Ra=1e5"});
  check_near(mantle.quantity("Nu"), 10.534095, 1e-3); // Blankenbach et al. 1989
}

BOOST_AUTO_TEST_CASE(a_scalar_that_the_flow_carries_follows_it_away_from_rest) {
  const Simulation box = solved(
      heated_box, {"physics.dye={plugin='heat', field='C', conductivity=1, velocity='u', boundary=["
                   "{on='bottom', temperature=1}, {on='top', temperature=0}]}",
                   "quantities={Nu={heat_flow='bottom'}, Sh={heat_flow='bottom', field='C'}}"});
  check_near(box.quantity("Sh"), box.quantity("Nu"), 1e-7);
  BOOST_TEST(box.quantity("Nu") > 4);
}

BOOST_AUTO_TEST_CASE(a_wide_layer_of_water_convects_in_si_units) {
  const Simulation layer = solved(water_layer, {"parameters.width=5", "parameters.dT=0.7"});
  check_near(layer.quantity("Nu"), 2.61, 0.06); // Clever and Busse 1974, without side walls
  BOOST_TEST(instabilities(layer) == "");
}

BOOST_AUTO_TEST_CASE(rest_up_to_the_error_of_the_mesh_is_left_too) {
  // The conductivity makes the temperature no polynomial, so the mesh stirs the fluid a little.
  const Overrides stirred{"physics.heat.conductivity=0.6*exp(T - 293.65)", "discretisation.order=3",
                          "solver.newton.sweeps=0"};
  Overrides kept = stirred;
  kept.emplace_back("solver.stability=false");
  const Simulation rest = solved(water_layer, kept);
  check_near(rest.quantity("Nu"), 2 * std::sinh(0.5), 1e-4);
  BOOST_TEST(rest.solution().stability().empty());
  BOOST_TEST(solved(water_layer, stirred).quantity("Nu") > 2);
}

BOOST_AUTO_TEST_CASE(a_tank_that_is_hot_on_top_stays_at_rest) {
  const Simulation tank = solved(water_layer, {"parameters.H=1", "parameters.dT=-40"});
  check_near(tank.quantity("Nu"), 1, 1e-8);
  BOOST_TEST(tank.solution().warnings().empty());
  std::string names;
  for (const std::string& name : tank.solution().fields_at_rest()) {
    names += name + " ";
  }
  BOOST_TEST(names == "u stream_function shear_rate vorticity ");
  // Slow convection under a large hydrostatic pressure is no round-off.
  BOOST_TEST(solved(water_layer, {"parameters.H=1", "parameters.dT=1e-6"})
                 .solution()
                 .fields_at_rest()
                 .empty());
}

BOOST_AUTO_TEST_CASE(rest_that_no_steady_motion_replaces_is_warned_of) {
  const Simulation box = solved(
      heated_box, {"parameters.Ra=1e10", "discretisation.order=2", "solver.max_iterations=20"});
  check_mentions(instabilities(box), {"state of rest", "[time]"});
}

BOOST_AUTO_TEST_CASE(salt_makes_a_heated_layer_oscillate_at_the_exact_rate) {
  const Simulation layer = solved(
      heated_box, {"parameters={Ra=2600, Pr=7}", "physics.flow.force=[0, 'Pr*(Ra*T - 2000*C)']",
                   "physics.salt={plugin='heat', field='C', conductivity=0.01, velocity='u', "
                   "boundary=[{on='bottom', temperature=1}, {on='top', temperature=0}]}"});
  check_mentions(instabilities(layer), {"oscillates"});
  const std::complex rate(figure(layer, "growth_rate"),
                          2 * std::numbers::pi * figure(layer, "frequency"));
  const double q2 = 2 * pi_squared;
  const std::complex buoyancy = 2600.0 / (rate + q2) - 2000.0 / (rate + 0.01 * q2);
  BOOST_TEST(std::abs(7.0 / 2 * buoyancy / (rate + 7 * q2) - 1.0) < 1e-5);
}

// It sets in at Re = 46.6 with a Strouhal number of 0.12, and grows by 0.004 for each unit of Re.
BOOST_AUTO_TEST_CASE(the_wake_of_a_cylinder_is_unstable_just_above_its_onset) {
  const Simulation wake = solved(R"toml(
solver = { stability = true }
[mesh]
generator = "outline"
size = "0.15 + 0.12*sqrt((x - min(max(x, 0), 8))^2 + 4*y^2) + 0.04*abs(x)"
shapes = [
  { rectangle = [-20, -20, 30, 20], sides = ["far", "outlet", "far", "far"] },
  { circle = [0, 0, 0.5], hole = true, sides = "cylinder", size = 0.08 },
]
[physics.flow]
plugin = "navier_stokes"
viscosity = "1/48"
boundary = [{ on = "far", velocity = [1, 0] }, { on = "outlet", outflow = true }]
)toml");
  check_mentions(instabilities(wake), {"steady state", "oscillates"});
  check_near(figure(wake, "frequency"), 0.12, 0.02);
  BOOST_TEST(figure(wake, "growth_rate") < 0.01);
}

BOOST_AUTO_TEST_CASE(a_conducting_wall_decays_at_its_exact_rate_and_only_when_asked) {
  const std::string wall = R"toml(
mesh = { generator = "cvt", cells = [6, 6], box = [0, 0, 0.1, 0.1] }
discretisation = { order = 4 }
[physics.heat]
plugin = "heat"
conductivity = 50
capacity = 3.6e6
boundary = [{ on = "left", temperature = 300 }, { on = "right", temperature = 400 }]
)toml";
  BOOST_TEST(solved(wall).solution().stability().empty());
  const Simulation asked = solved(wall, {"solver.stability=true"});
  check_near(figure(asked, "growth_rate"), -50 / 3.6e6 * pi_squared / 0.01, 1e-6);
  BOOST_TEST(figure(asked, "frequency") == 0);
}
