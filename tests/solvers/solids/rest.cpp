// Water that is heated from above stays at rest. At its Rayleigh number of 7e9, each sweep would
// magnify the round-off of the velocity a millionfold.
#include "tests/support/cases.hpp"

using namespace thermovem;
using namespace thermovem::test;

BOOST_AUTO_TEST_CASE(a_stratified_tank_is_at_rest_whatever_the_round_off) {
  const std::string tank = R"toml(
mesh = { generator = "voronoi", cells = [2, 2, 2], box = [0, 0, 0, 0.3, 0.3, 0.3] }
solver.stability = false
[physics.flow]
plugin = "navier_stokes"
viscosity = 1e-3
density = 998
force = [0, 0, "-9.81*998*(1 - 2e-4*(T - 293))"]
[physics.heat]
plugin = "heat"
conductivity = 0.6
capacity = 4.18e6
velocity = "u"
boundary = [{ on = "front", temperature = 313 }, { on = "back", temperature = 293 }]
[quantities]
conducted = { heat_flow = "front" }
motion = { integral = "u_x^2 + u_y^2 + u_z^2" }
)toml";
  for (const char* setting : {"mesh.seed=1", "mesh.seed=2", "mesh.generator=tets",
                              "solver.coupling=fixed_point", "discretisation.order=1"}) {
    const Simulation simulation = solved(tank, {setting});
    check_near(simulation.quantity("conducted"), 0.6 * 20 * 0.3, 1e-10);
    BOOST_TEST(simulation.quantity("motion") == 0);
  }
}

BOOST_AUTO_TEST_CASE(a_weak_force_beside_gravity_still_moves_the_fluid) {
  const std::string box = R"toml(
mesh = { generator = "hexes", cells = [4, 4, 4] }
parameters.gravity = 0
[physics.flow]
plugin = "navier_stokes"
viscosity = 1
inertia = false
force = [0, 0, "1e-8*x - gravity"]
[quantities]
rise = { value = "u_z", at = [0.8, 0.5, 0.5] }
)toml";
  const double alone = solved(box).quantity("rise");
  for (const char* method : {"solver.linear_method=direct", "solver.linear_method=two_level"}) {
    check_near(solved(box, {method, "parameters.gravity=10"}).quantity("rise"), alone, 1e-3);
  }
}
