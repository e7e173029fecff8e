// Everyday cases converge from the defaults, and those that cannot are told why.
#include "tests/support/cases.hpp"

using namespace thermovem;
using namespace thermovem::test;

namespace {

/// Air between two plates that are 20 K warmer than the room.
const std::string chimney = R"toml(
parameters = { gap = 0.01, H = 0.2 }
mesh = { generator = "quads", cells = [6, 16], box = [0, 0, "gap", "H"], grading = 0.6 }
quantities = { q = { heat_flow = "left" } }
[physics.flow]
plugin = "navier_stokes"
density = 1.18
viscosity = 1.85e-5
force = [0, "1.18*9.81*(T - 300)/300"]
boundary = [{ on = ["bottom", "top"], opening = 0 }]
[physics.heat]
plugin = "heat"
conductivity = 0.026
capacity = 1188
velocity = "u"
boundary = [
  { on = ["bottom", "top"], inflow_temperature = 300 },
  { on = ["left", "right"], temperature = 320 },
]
)toml";

constexpr double grashof_per_volume = 9.81 * 20 / 300 / (1.85e-5 / 1.18) / (1.85e-5 / 1.18);

std::string failure_of(const std::string& name, const Overrides& overrides) {
  Simulation simulation = load(name, overrides);
  return message_of<NotConverged>([&] { simulation.solve(); });
}

bool mentions(const std::string& text, const std::string& word) {
  return text.find(word) != std::string::npos;
}

std::string model_warnings(const Simulation& simulation) {
  std::string texts;
  for (const Warning& warning : simulation.solution().warnings()) {
    texts += warning.kind == "model" ? warning.text : "";
  }
  return texts;
}

} // namespace

BOOST_AUTO_TEST_CASE(a_chimney_follows_the_correlation_of_bar_cohen_and_rohsenow) {
  const Simulation simulation = solved(chimney);
  const double rayleigh = 0.716 * grashof_per_volume * std::pow(0.01, 4) / 0.2;
  check_near(simulation.quantity("q") / (0.2 * 20) * 0.01 / 0.026,
             1 / std::sqrt(576 / rayleigh / rayleigh + 2.873 / std::sqrt(rayleigh)), 0.05);
  BOOST_TEST(model_warnings(simulation) == "");
}

BOOST_AUTO_TEST_CASE(a_warm_plate_in_still_air_has_ostrachs_boundary_layer) {
  const Simulation plate = solved(
      chimney,
      {"mesh={generator='quads', cells=[16,20], box=[0,-0.05,0.08,0.2], grading=0.7, boundaries={"
       "plate='x < 1e-9 && y > 0', ahead='x < 1e-9 && y < 0'}}",
       "physics.flow.boundary=[{on=['bottom','top','right'], opening=0}, {on='ahead', slip=true}]",
       "physics.heat.boundary=[{on=['bottom','top','right'], inflow_temperature=300}, "
       "{on='plate', temperature=320}]",
       "quantities={q={heat_flow='plate'}}"});
  check_near(plate.quantity("q") / (20 * 0.026),
             0.476 * std::pow(grashof_per_volume * std::pow(0.2, 3), 0.25), 0.03);
  BOOST_TEST(plate.solution().summary().iterations < 40);
}

BOOST_AUTO_TEST_CASE(an_open_cavity_starts_although_conduction_alone_would_be_uniform) {
  const Simulation cavity = solved(
      "heated_cavity",
      {"parameters.Ra=1e5", "solver={}", "mesh.cells=[10,10]", "discretisation.order=2",
       "physics.flow.boundary=[{on='right', opening=0}]", "quantities={Nu={heat_flow='left'}}",
       "physics.heat.boundary=[{on='left', temperature=1}, {on='right', inflow_temperature=0}]"});
  check_near(cavity.quantity("Nu"), 7.4, 0.05); // It depends a little on the opening's model.
}

BOOST_AUTO_TEST_CASE(sweeps_that_diverge_in_cold_water_hand_over_to_pseudo_time) {
  const Simulation water = solved(R"toml(
mesh = { generator = "quads", box = [0, 0, 0.038, 0.038], cells = [18, 18], grading = 0.6 }
quantities = { q = { heat_flow = "left" } }
[laws.rho]
plugin = "polynomial"
coefficients = [999.840281167, 0.0673268037314, -0.00894484552601, 8.784628665e-5, -6.62139793e-7]
[physics.flow]
plugin = "navier_stokes"
density = 999.8
viscosity = 0.0017888
force = [0, "-9.81*rho"]
[physics.heat]
plugin = "heat"
conductivity = 0.566
capacity = "999.8*4212"
velocity = "u"
boundary = [{ on = "left", temperature = 10 }, { on = "right", temperature = 0 }]
)toml");
  check_near(water.quantity("q") / 5.66, 6.47, 0.01); // Michalek et al. 2005
}

BOOST_AUTO_TEST_CASE(inflow_with_no_temperature_is_named) {
  const std::string walls =
      "physics.heat.boundary=[{on='left', temperature=320}, {on='right', temperature=300}]";
  check_mentions(model_warnings(solved(chimney, {walls})), {"'bottom'", "inflow_temperature"});
  check_mentions(failure_of(chimney, {walls, "solver.max_iterations=4"}),
                 {"'bottom'", "inflow_temperature"});
}

BOOST_AUTO_TEST_CASE(a_fast_inflow_with_no_temperature_is_right_or_fails) {
  const std::string film = R"toml(
mesh = { generator = "quads", cells = [8, 12], box = [0, 0, 4e-4, 1e-4] }
quantities = { hottest = { max = "T" } }
[physics.flow]
plugin = "navier_stokes"
density = 880
viscosity = "0.3*exp(-0.03*(T - 300))"
boundary = [{ on = "top", velocity = [20, 0] }, { on = ["left", "right"], outflow = true }]
[physics.heat]
plugin = "heat"
conductivity = 0.13
capacity = 1.7e6
velocity = "u"
source = "flow.viscosity*shear_rate^2"
boundary = [{ on = ["top", "bottom"], temperature = 300 }]
)toml";
  check_mentions(failure_of(film, {}), {"'left'", "inflow_temperature"});
  // With a constant viscosity the endless film is found, which warms by mu U^2 / (8 k).
  check_near(solved(film, {"physics.flow.viscosity=0.3"}).quantity("hottest") - 300,
             0.3 * 400 / (8 * 0.13), 1e-4);
}

BOOST_AUTO_TEST_CASE(a_failure_with_backflow_suggests_an_opening) {
  const std::string text =
      failure_of(chimney, {"physics.flow.boundary=[{on=['bottom','top'], outflow=true}]",
                           "parameters.gap=0.04", "solver.max_iterations=6"});
  check_mentions(text, {"outflow", "opening"});
  BOOST_TEST(!mentions(text, "inflow_temperature"));
}

BOOST_AUTO_TEST_CASE(a_failure_advises_only_what_could_help) {
  const std::string cut_short = failure_of(chimney, {"solver.max_iterations=1"});
  check_mentions(cut_short, {"a larger solver.max_iterations"});
  BOOST_TEST(!mentions(cut_short, "mesh"));

  // Bratu's problem has no solution above 3.51.
  const std::string runaway = failure_of(R"toml(
mesh = { generator = "quads", cells = [8, 1] }
[physics.heat]
plugin = "heat"
conductivity = 1
source = "5*exp(T)"
boundary = [{ on = ["left", "right"], temperature = 0 }]
)toml",
                                         {});
  check_mentions(runaway, {"no steady state"});
  BOOST_TEST(!mentions(runaway, "flow"));
  BOOST_TEST(!mentions(runaway, "larger solver.max_iterations"));
}
