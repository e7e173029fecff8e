// Periodic sides, contacts and anisotropic materials, against exact solutions.
#include "tests/support/cases.hpp"

#include <numbers>

using namespace thermovem;
using namespace thermovem::test;

namespace {

/// The vortices of Taylor and Green, which decay as exp(-2 viscosity t).
const std::string vortices = R"toml(
discretisation = { order = 4 }
time = { end = 0.5, step = 0.02 }
initial = { u = ["sin(x)*cos(y)", "-cos(x)*sin(y)"] }
physics.flow = { plugin = "navier_stokes", viscosity = 0.1 }
quantities.energy = { mean = "u_x^2 + u_y^2" }
[mesh]
generator = "voronoi"
box = [0, 0, "2*pi", "2*pi"]
cells = [7, 7]
periodic = [["left", "right"], ["bottom", "top"]]
)toml";

const std::string slabs = R"toml(
[mesh]
generator = "quads"
cells = [4, 2]
regions = { a = "x < 0.5", b = "x > 0.5" }
boundaries = { joint = "x == 0.5" }
[physics.heat]
plugin = "heat"
conductivity = { a = 1, b = 0.25 }
boundary = [
  { on = "left", temperature = 9 }, { on = "joint", contact = 2 }, { on = "right", temperature = 0 },
]
[quantities]
q = { heat_flow = "left" }
)toml";

} // namespace

BOOST_AUTO_TEST_CASE(periodic_vortices_decay_on_sides_whose_vertices_do_not_match) {
  for (const std::string seed : {"1", "2"}) {
    const Simulation decayed = solved(vortices, {"mesh.seed=" + seed});
    check_near(decayed.quantity("energy"), std::exp(-0.2) / 2, 1e-3);
    BOOST_TEST(decayed.solution().summary().divergence < 1e-12);
  }
}

BOOST_AUTO_TEST_CASE(one_cell_may_span_a_period) {
  const Simulation channel =
      solved(slabs, {"mesh={generator='quads', cells=[1, 3], periodic=[['left', 'right']]}",
                     "physics={flow={plugin='navier_stokes', viscosity=1, force=[12, 0]}}",
                     "quantities={Q={flow_rate='right'}}"});
  check_near(channel.quantity("Q"), 1, 1e-10);
}

BOOST_AUTO_TEST_CASE(sides_that_are_not_translates_are_refused) {
  check_refused(vortices, {"mesh.periodic=[['left', 'top']]"}, {"'left'", "'top'", "translates"});
  check_refused(vortices, {"mesh.periodic=[['left', 'left']]"}, {"its own image"});
}

BOOST_AUTO_TEST_CASE(a_contact_is_a_resistance_in_series) {
  const Simulation wall = solved(slabs);
  check_near(wall.quantity("q"), 3, 1e-10);
  check_near(wall.probe("T", {0.499999, 0.3}) - wall.probe("T", {0.500001, 0.3}), 1.5, 1e-4);
  // Only the contact holds the level of the second slab here.
  const Simulation loose = solved(slabs, {"physics.heat.boundary[2]={on='right', heat_flux=4}"});
  check_near(loose.probe("T", {1, 0.5}), 9 + 4 * 3, 1e-10);
  check_refused(slabs, {"physics.heat.boundary[1].contact=-2"}, {"contact", "at least 0"});
}

BOOST_AUTO_TEST_CASE(an_anisotropic_conductivity_turns_the_heat_flux) {
  const Overrides slanted{"physics.heat.conductivity=[[4, 1], [1, 2]]",
                          "physics.heat.boundary=[{on='all', temperature='x + 3*y'}]",
                          "quantities={right={heat_flow='right'}, top={heat_flow='top'}}"};
  const Simulation plate = solved(slabs, slanted);
  check_near(plate.quantity("right"), 7, 1e-9);
  check_near(plate.quantity("top"), 7, 1e-9);
  check_refused(slabs, {"physics.heat.conductivity=[[1, 2], [2, 1]]"}, {"conductivity"});
}
