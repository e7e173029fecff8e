// A start on coarser meshes saves work, and shows nowhere else.
#include "tests/support/cases.hpp"

using namespace thermovem;
using namespace thermovem::test;

namespace {

const Overrides large_cavity{"parameters.n=25", "mesh.cells=['n', 'n + 1']", "parameters.Ra=1e5"};

Overrides with(Overrides overrides, const Overrides& more) {
  overrides.insert(overrides.end(), more.begin(), more.end());
  return overrides;
}

std::ptrdiff_t iterations_at(const Simulation& simulation, const std::string& stage) {
  return std::ranges::count(simulation.solution().summary().history, stage, &Iteration::stage);
}

/// Asks to stop as soon as an iteration of a stage has ended.
struct Stopper : Observer {
  std::string stage;
  bool has_come = false;

  void iteration(const Iteration& iteration) override { has_come = iteration.stage == stage; }
  bool should_stop() override { return has_come; }
};

} // namespace

// The value is Le Quere's (1991), to the digits of later spectral solutions.
BOOST_AUTO_TEST_CASE(coarser_meshes_lead_to_the_same_solution) {
  const Simulation simulation = solved("heated_cavity", large_cavity);
  BOOST_TEST(iterations_at(simulation, "9 x 9 cells") > 0);
  BOOST_TEST(iterations_at(simulation, "order 2, Ra = 1000") == 0);
  BOOST_TEST(simulation.solution().summary().iterations <= 3);
  check_near(simulation.quantity("Nu"), 4.52164, 2e-6);
  BOOST_TEST(simulation.solution().warnings().empty());
  check_mentions(simulation.solution().resolved_case(), {"cells = [25, 26]"});
}

BOOST_AUTO_TEST_CASE(a_nearly_linear_case_leaves_the_coarser_meshes_early) {
  const Simulation simulation = solved("paper_test1", {"mesh.cells=[50, 50]"});
  BOOST_TEST(iterations_at(simulation, "8 x 8 cells") > 0);
  BOOST_TEST(iterations_at(simulation, "17 x 17 cells") == 0);
  BOOST_TEST(simulation.solution().summary().iterations == 6); // As in the paper.
}

BOOST_AUTO_TEST_CASE(a_region_that_only_the_given_mesh_has_is_no_fault) {
  Listener listener;
  const Simulation simulation =
      solved("heated_cavity",
             with(large_cavity,
                  {"mesh.grading=0", "mesh.regions.film='x < 0.04'", "mesh.regions.rest='x > 0.04'",
                   "parameters.Ra=1e3", "physics.heat.conductivity={ film = 1, rest = 1 }"}),
             &listener);
  check_near(simulation.quantity("Nu"), 1.11779, 1e-5); // De Vahl Davis has 1.118.
  BOOST_TEST(listener.notices.find("film") == std::string::npos);
}

BOOST_AUTO_TEST_CASE(a_mesh_that_draws_a_region_differently_is_passed_over) {
  const Overrides plate{"mesh.grading=0", "mesh.regions.plate='x < 0.08'", "parameters.Ra=1e4"};
  const Simulation simulation = solved("heated_cavity", with(large_cavity, plate));
  BOOST_TEST(iterations_at(simulation, "9 x 9 cells") == 0); // The plate would be 1/9 thick.
}

BOOST_AUTO_TEST_CASE(the_notices_are_about_the_given_mesh) {
  const Overrides core{"mesh.regions.core='x > 0.5'", "physics.flow.region='core'",
                       "parameters.n=30", "parameters.Ra=1e4"};
  Listener with_start;
  Listener without;
  const Simulation simulation = solved("heated_cavity", with(large_cavity, core), &with_start);
  solved("heated_cavity", with(with(large_cavity, core), {"solver.coarse_start=false"}), &without);
  BOOST_TEST(iterations_at(simulation, "10 x 11 cells") > 0);
  check_mentions(without.notices, {"unnamed edges"});
  BOOST_TEST(with_start.notices == without.notices);
}

BOOST_AUTO_TEST_CASE(a_stop_on_a_coarser_mesh_keeps_its_state) {
  Stopper stopper;
  stopper.stage = "9 x 9 cells";
  Simulation simulation = load("heated_cavity", large_cavity, &stopper);
  BOOST_CHECK_THROW(simulation.solve(), Interrupted);
  BOOST_TEST(simulation.probe("u_y", {0.07, 0.5}) > 60); // The published peak there is 68.6.
}
