// Cases that have no single solution, and mistakes in the solver's tables.
#include "tests/support/cases.hpp"

using namespace thermovem;
using namespace thermovem::test;

namespace {

const std::string box = R"toml(
[mesh]
generator = "cvt"
cells = [4, 4]
[physics.flow]
plugin = "navier_stokes"
viscosity = 1
[physics.heat]
plugin = "heat"
conductivity = 1
velocity = "u"
boundary = [{ on = "left", temperature = 4 }, { on = "right", temperature = 0 }]
)toml";

} // namespace

BOOST_AUTO_TEST_CASE(a_net_flow_into_a_closed_domain_is_refused) {
  check_refused(
      box,
      {"physics.flow.boundary=[{on='left', velocity=[1, 0]}, {on='right', velocity=[0.999, 0]}]"},
      {"net flow of 0.001 into", "outflow = true"});
  // Profiles of the same flow, which no polynomial matches, are not.
  const Simulation balanced =
      solved(box, {"physics.flow.boundary=[{on='left', velocity=['sqrt(y)', 0]},"
                   "{on='right', velocity=['pi/3*sin(pi*y)', 0]}]"});
  BOOST_TEST(balanced.solution().summary().divergence < 1e-13);
}

BOOST_AUTO_TEST_CASE(a_steady_temperature_needs_a_level) {
  const std::string fluxes = "physics.heat.boundary=[{on='left', heat_flux=1}]";
  check_refused(box, {fluxes}, {"case.toml:8", "nothing fixes the level of T"});
  check_near(
      solved(box, {fluxes, "physics.heat.source=-0.01*T", "quantities.q={mean='T'}"}).quantity("q"),
      100, 1e-8);
  check_near(
      solved(box, {fluxes, "time={end=1, step=0.5}", "quantities.q={mean='T'}"}).quantity("q"), 1,
      1e-8);
}

BOOST_AUTO_TEST_CASE(loads_must_not_drive_a_free_rigid_motion) {
  const std::string duct =
      "physics.flow.boundary=[{on='all', slip=true}, {on=['left', 'right'], traction=[0, 0]}]";
  BOOST_TEST(std::abs(solved(box, {duct}).probe("u_x", {0.5, 0.5})) < 1e-12);
  check_refused(box, {duct, "physics.flow.force=[1, 0]"}, {"rigid motion", "slide"});
  check_near(solved(box, {duct, "physics.flow.force=['2 - u_x', 0]"}).probe("u_x", {0.5, 0.5}), 2,
             1e-8);
  check_near(solved(box, {duct, "physics.flow.force=[2, 0]", "time={end=1, step=0.5}"})
                 .probe("u_x", {0.5, 0.5}),
             2, 1e-8);
}

BOOST_AUTO_TEST_CASE(a_coefficient_out_of_range_is_refused_with_its_place_and_temperature) {
  check_refused(box, {"physics.flow.viscosity=3 - T"},
                {"viscosity", "above 0", "is -1", "at (0, ", "T = 4"});
  check_refused(box, {"physics.heat.conductivity=x - 0.5"}, {"conductivity", "above 0", "at (0."});
  check_refused(box, {"physics.flow.force=['log(x - 2)', 0]"}, {"force", "finite"});
  check_refused(box, {"initial.T=1/(x - x)"}, {"initial.T", "finite"});
}

BOOST_AUTO_TEST_CASE(mistakes_in_the_solvers_tables_name_the_remedy) {
  check_refused(box, {"solvr.tolerance=1"}, {"solvr", "did you mean 'solver'"});
  check_refused(box, {"solver.tolerence=1e-3"}, {"did you mean 'tolerance'"});
  check_refused(box, {"solver.order=['flo']"}, {"did you mean 'flow'"});
  check_refused(box, {"solver.continuation={parameter='Ra', from=1}"}, {"Ra"});
  check_refused(box, {"solver.newton.sweep=1"}, {"did you mean 'sweeps'"});
  check_refused(box, {"time.end=1"}, {"step", "tolerance"});
  check_refused(box, {"time={end=1, step=1e-12}"}, {"time.step", "longer"});
  check_refused(box, {"initial.t=1"}, {"did you mean 'T'"});
  check_refused(box, {"exact.T=u_x"}, {"depends on the field u"});
  check_refused(box, {"exact={T='x', derive_sources=true}"}, {"add u to [exact]"});
}

#ifndef __SANITIZE_ADDRESS__
BOOST_AUTO_TEST_CASE(a_case_too_large_for_the_memory_is_told_so) {
  const Scratch scratch;
  for (const auto& [kilobytes, cells] : {std::pair{"150000", "[8,8]"}, {"600000", "[400,400]"}}) {
    const Outcome outcome = execute(
        {"sh", "-c", std::string("ulimit -v ") + kilobytes + "; exec timeout -s KILL 60 \"$@\"",
         "sh", build_path("bin/thermovem"), "run", source_path("cases/paper_test1.toml"), "--set",
         std::string("mesh.cells=") + cells, "--output", scratch.path("out")});
    BOOST_TEST(outcome.status == 1);
    check_mentions(outcome.err, {"not enough memory", "GB more"});
  }
}
#endif
