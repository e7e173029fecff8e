#include "tests/support/cases.hpp"

#include <thermovem/files.hpp>

using namespace thermovem;
using namespace thermovem::test;

namespace {

const Overrides small{"mesh.cells=[6,6]", "discretisation.order=3", "parameters.Ra=1e5"};

std::string refusal_of(const std::string& bytes, Simulation simulation) {
  Scratch scratch;
  return message_of<InputError>([&] { simulation.restart(scratch.write("state.tvs", bytes)); });
}

} // namespace

BOOST_AUTO_TEST_CASE(a_restart_continues_on_the_same_or_another_mesh_and_order) {
  Scratch scratch;
  const Simulation first = solved("heated_cavity", small);
  scratch.write("state.tvs", first.solution().state());

  Simulation same = load("heated_cavity", small);
  same.restart(scratch.path());
  BOOST_TEST(same.solve().total_iterations == 1);
  check_near(same.quantity("Nu"), first.quantity("Nu"), 1e-9);

  Simulation other =
      load("heated_cavity", {"mesh={generator='cvt', cells=[12,12], grading=0.6}", small[2]});
  other.restart(scratch.path());
  BOOST_TEST(other.solve().total_iterations <= 4);
  check_near(other.quantity("Nu"), 4.52164, 1e-4);
}

// The sample holds T = x^3 + y, u = (y^3, x^3) and p = x y at order 3, at t = 0.5 after two steps.
BOOST_AUTO_TEST_CASE(a_state_of_format_1_still_opens) {
  const std::string folder = source_path("tests/simulation/samples");
  for (const Overrides& overrides :
       {Overrides{}, Overrides{"mesh.cells=[3,2]", "discretisation.order=4"}}) {
    Listener listener;
    Overrides blank = overrides;
    blank.emplace_back("initial={}");
    Simulation simulation(folder + "/state.toml", {blank, {}, 1, &listener});
    simulation.restart(folder + "/state-1.tvs");
    check_near(simulation.probe("T", {0.3, 0.6}), 0.627, 1e-9);
    check_near(simulation.probe("u_y", {0.3, 0.6}), 0.027, 1e-9);
    simulation.solve();
    BOOST_TEST(listener.steps[0].number == 2);
    BOOST_TEST(listener.steps[0].time == 0.5);
  }
}

// The sample is of a ball that a source of 2 has heated from 0 for a time of 0.5.
BOOST_AUTO_TEST_CASE(a_state_of_format_2_still_opens) {
  const std::string folder = source_path("tests/simulation/samples");
  for (const Overrides& overrides : {Overrides{}, Overrides{"mesh.size=0.4"}}) {
    Simulation ball(folder + "/ball.toml", {overrides, {}, 1, nullptr});
    ball.restart(folder + "/state-2.tvs");
    check_near(ball.probe("T", {0.6, 0.79}), 1, 1e-9);
    ball.solve();
    check_near(ball.quantity("released"), 8 * M_PI / 3, 1e-5);
  }
}

BOOST_AUTO_TEST_CASE(every_damaged_or_mismatched_state_is_refused) {
  const std::string whole = read_bytes(source_path("tests/simulation/samples/state-1.tvs"));
  Simulation cavity = load("heated_cavity", {"mesh.cells=[2,2]"});
  Scratch scratch;
  for (std::size_t place = 0; place < whole.size(); place += place < 30 ? 1 : 97) {
    std::string changed = whole;
    changed[place] ^= 4;
    for (const std::string& bytes : {changed, whole.substr(0, place)}) {
      check_mentions(
          message_of<InputError>([&] { cavity.restart(scratch.write("state.tvs", bytes)); }),
          {"state.tvs", "damaged"});
    }
  }
  const std::string flow_only = load("lid_driven_cavity", {"mesh.cells=[2,2]"}).solution().state();
  check_mentions(refusal_of(flow_only, load("heated_cavity", small)), {"no scalar T", "[initial]"});
  check_mentions(refusal_of(whole, load("heated_cavity", {small[0], "mesh.box=[0,0,3,1]"})),
                 {"does not reach", "same domain"});
  check_mentions(message_of<InputError>([&] { cavity.restart(source_path("cases")); }),
                 {"holds no state.tvs"});
}

BOOST_AUTO_TEST_CASE(a_changed_parameter_starts_from_the_last_solution) {
  Simulation cavity = solved("heated_cavity", {"mesh.cells=[8,8]", "parameters.Ra=5e4"});
  cavity.set_parameter("Ra", 1e5);
  BOOST_TEST(cavity.solve().total_iterations <= 6);
  check_near(cavity.quantity("Nu"), 4.52164, 1e-4);
  check_mentions(message_of<InputError>([&] { cavity.set_parameter("ra", 1); }),
                 {"did you mean 'Ra'"});
}

// Newton's method alone would stay on the motionless state, which is a solution at every Ra.
BOOST_AUTO_TEST_CASE(a_sweep_of_a_parameter_stays_on_the_stable_branch) {
  Simulation mantle = solved("mantle_convection", {"mesh.cells=[6,6]", "parameters.Ra=800"});
  mantle.set_parameter("Ra", 1e4);
  mantle.solve();
  check_near(mantle.quantity("Nu"), 4.884409, 1e-4);
}
