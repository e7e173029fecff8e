// Each doubtful result is warned of, and its mended case is not.
#include "tests/support/cases.hpp"

#include <fmt/format.h>

#include <numbers>

using namespace thermovem;
using namespace thermovem::test;

namespace {

const std::string carried_heat = R"toml(
mesh = { generator = "quads", cells = [8, 8] }
[physics.heat]
plugin = "heat"
conductivity = 1
velocity = [1, 0]
boundary = [{ on = "left", temperature = 0 }, { on = "right", temperature = 1 }]
)toml";

void check_warns(const Simulation& simulation, const std::string& kind,
                 const std::vector<std::string>& words) {
  std::string texts;
  for (const Warning& warning : simulation.solution().warnings()) {
    texts += warning.kind == kind ? warning.text : "";
  }
  check_mentions(texts, words);
}

void check_is_quiet(const Simulation& simulation) {
  for (const Warning& warning : simulation.solution().warnings()) {
    BOOST_ERROR(warning.text);
  }
  BOOST_TEST(simulation.solution().summary().converged);
}

} // namespace

BOOST_AUTO_TEST_CASE(wiggles_beyond_the_boundary_values_are_warned_of) {
  check_is_quiet(solved(carried_heat));
  check_warns(solved(carried_heat, {"physics.heat.conductivity=1e-3", "physics.heat.supg=false"}),
              "out_of_bounds", {"T reaches", "refine"});
}

BOOST_AUTO_TEST_CASE(upwinding_keeps_an_outlets_layer_from_spreading_upstream) {
  const Simulation upwinded = solved(carried_heat, {"physics.heat.conductivity=1e-3"});
  BOOST_TEST(std::abs(upwinded.probe("T", {0.25, 0.5})) < 1e-3);
}

BOOST_AUTO_TEST_CASE(a_mesh_that_misses_the_boundary_layers_is_warned_of) {
  check_warns(solved("heated_cavity", {"mesh={generator='quads', cells=[6,6]}",
                                       "discretisation.order=2", "parameters.Ra=1e6"}),
              "unresolved", {"too coarse", "discretisation.order"});
  check_is_quiet(solved("heated_cavity", {"mesh.cells=[8,8]", "parameters.Ra=1e5"}));
}

BOOST_AUTO_TEST_CASE(a_heat_flow_without_a_limit_is_warned_of) {
  const std::string corner =
      "physics.heat.boundary=[{on='left', temperature=0}, {on='top', temperature=1}]";
  check_warns(solved(carried_heat, {corner, "quantities.q={heat_flow='top'}"}), "corner",
              {"(0, 1)", "q has no limit"});
  check_is_quiet(solved(carried_heat, {corner, "quantities.q={value='T', at=[0.5, 0.5]}"}));
}

BOOST_AUTO_TEST_CASE(heat_that_ignores_the_flow_is_warned_of) {
  const std::string flow = "physics.flow={plugin='navier_stokes', viscosity=1, "
                           "boundary=[{on='top', velocity=['100*x^2*(1 - x)^2', 0]}]}";
  const std::string heat = "physics.heat={plugin='heat', conductivity=1, "
                           "boundary=[{on='left', temperature=0}, {on='right', temperature=1}]}";
  check_warns(solved(carried_heat, {flow, heat}), "model", {"has no velocity", "velocity = \"u\""});
  check_is_quiet(solved(carried_heat, {flow, heat, "physics.heat.velocity=[0, 0]"}));
}

BOOST_AUTO_TEST_CASE(a_density_beyond_the_boussinesq_range_is_warned_of) {
  const auto with_density = [](const std::string& density) {
    return solved("heated_cavity",
                  {"mesh.cells=[6,6]", "parameters.Ra=1e3", "physics.flow.density=" + density});
  };
  check_warns(with_density("2 - T"), "model", {"physics.flow.density varies"});
  check_is_quiet(with_density("1 - 0.01*T"));
}

BOOST_AUTO_TEST_CASE(an_initial_spot_between_the_points_is_warned_of) {
  const Overrides brief{"time={end=0.01, step=0.005}", "physics.heat.boundary=[]"};
  check_warns(solved(carried_heat,
                     {brief[0], brief[1], "initial.T=exp(-((x - 0.31)^2 + (y - 0.41)^2)/1e-5)"}),
              "unresolved", {"initial"});
}

BOOST_AUTO_TEST_CASE(the_first_instants_of_a_sudden_start_raise_no_alarm) {
  check_is_quiet(solved(carried_heat, {"time={end=1, tolerance=1e-3}"}));
}

BOOST_AUTO_TEST_CASE(a_round_wall_of_flat_faces_is_warned_of_with_its_gap) {
  const auto rod = [](const std::string& corners, const std::string& size) {
    return solved("mesh = { generator = 'outline', size = " + size + ", shapes = [{ polygon = [" +
                  corners + "] }], extrude = { depth = 1, layers = 1 } }\n" + R"toml(
[physics.heat]
plugin = "heat"
conductivity = 1
boundary = [{ on = "all", temperature = "z" }]
)toml");
  };
  const auto regular = [&](int sides) {
    std::string corners;
    for (int i = 0; i < sides; ++i) {
      const double angle = 2 * std::numbers::pi * i / sides;
      corners += fmt::format("[{}, {}],", std::cos(angle), std::sin(angle));
    }
    return rod(corners, "2");
  };
  // A polygon of n sides misses its circle's radius by about (2 pi/n)^2/12, in the mean.
  check_warns(regular(7), "unresolved", {"looks round", "about 6."});
  check_warns(regular(16), "unresolved", {"looks round", "about 1.3 %"});
  check_is_quiet(regular(48));
  check_is_quiet(regular(6));
  check_is_quiet(rod("[1, 0], [9, 0], [10, 1], [10, 9], [9, 10], [1, 10], [0, 9], [0, 1]", "1.5"));
}
