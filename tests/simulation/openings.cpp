// Boundaries that a pressure drives, and walls inside the flow.
#include "tests/support/cases.hpp"

using namespace thermovem;
using namespace thermovem::test;

namespace {

const std::string slot = R"toml(
mesh = { generator = "quads", box = [0, 0, 2, 1], cells = [6, 4] }
[physics.flow]
plugin = "navier_stokes"
viscosity = 1
boundary = [{ on = "left", pressure = 24 }, { on = "right", pressure = 0 }]
[quantities]
Q = { flow_rate = "right" }
)toml";

} // namespace

BOOST_AUTO_TEST_CASE(a_pressure_difference_drives_poiseuille_flow_at_any_level) {
  check_near(solved(slot).quantity("Q"), 1, 1e-9);
  const Simulation raised = solved(
      slot, {"physics.flow.boundary=[{on='left', pressure=100024}, {on='right', pressure=1e5}]"});
  check_near(raised.quantity("Q"), 1, 1e-9);
  check_near(raised.probe("p", {1, 0.5}), 100012, 1e-12);
}

BOOST_AUTO_TEST_CASE(an_opening_obeys_bernoullis_law) {
  // Between slippery walls the whole pressure goes into speed: 8 = density u^2 / 2.
  const Simulation jet =
      solved(slot, {"physics.flow.boundary=[{on='left', opening=8}, {on='right', opening=0},"
                    "{on=['top', 'bottom'], slip=true}]",
                    "physics.flow.density=4"});
  check_near(jet.quantity("Q"), 2, 1e-7);
}

BOOST_AUTO_TEST_CASE(a_thin_wall_parts_the_flow) {
  // Two slots of half the height carry a quarter of the flow.
  const Simulation parted =
      solved(slot, {"mesh.boundaries.plate='y == 0.5'",
                    "physics.flow.boundary=[{on='left', pressure=24}, {on='right', pressure=0},"
                    "{on='plate', velocity=[0, 0]}]",
                    "quantities.F={force='plate'}"});
  check_near(parted.quantity("Q"), 0.25, 1e-9);
  check_near(parted.quantity("F_x"), 12, 1e-8);
}

BOOST_AUTO_TEST_CASE(the_inflow_temperature_holds_where_the_fluid_enters) {
  const std::string both_ends =
      "physics.heat={plugin='heat', conductivity=1e-3, velocity='u', boundary=["
      "{on='left', inflow_temperature=5}, {on='right', inflow_temperature=9}]}";
  check_near(solved(slot, {both_ends}).probe("T", {1.9, 0.5}), 5, 1e-8);
  check_near(
      solved(slot, {both_ends, "physics.flow.boundary[1].pressure=48"}).probe("T", {0.1, 0.5}), 9,
      1e-8);
}

BOOST_AUTO_TEST_CASE(the_order_of_the_entries_does_not_decide_a_corner) {
  const std::string heat =
      "physics.heat={plugin='heat', conductivity=0.01, velocity='u', boundary=";
  const std::string inlet = "{on='left', temperature=0}";
  const std::string wall = "{on='bottom', temperature=1}";
  const std::string mean = "quantities.out={bulk='T', on='right'}";
  check_near(solved(slot, {heat + "[" + inlet + "," + wall + "]}", mean}).quantity("out"),
             solved(slot, {heat + "[" + wall + "," + inlet + "]}", mean}).quantity("out"), 1e-12);
}
