// Restarts of 3D cases.
#include "tests/support/cases.hpp"

#include <thermovem/files.hpp>
#include <thermovem/solid_solution.hpp>

using namespace thermovem;
using namespace thermovem::test;

namespace {

Simulation sample_case(const std::string& name, Overrides overrides) {
  overrides.emplace_back("initial={}");
  return Simulation(source_path("tests/simulation/samples/" + name), {overrides, {}, 1, nullptr});
}

double value_in_space(const Simulation& simulation, const std::string& formula, Position at) {
  const AnySolution& solution = AnySolution::of(simulation.solution());
  return solution.evaluate_at({&formula, 1}, solution.locations(at)).at(0).at(0);
}

} // namespace

// The sample holds T = x^3 + y z and u = (y^3, z^3, x^2 y) at order 3, at t = 0.5.
BOOST_AUTO_TEST_CASE(a_state_of_format_3_opens_on_its_own_mesh_and_on_others) {
  for (const Overrides& overrides :
       {Overrides{},
        Overrides{"mesh={generator='hexes', cells=[1,2,1]}", "discretisation.order=4"}}) {
    Simulation simulation = sample_case("solid.toml", overrides);
    simulation.restart(source_path("tests/simulation/samples/state-3.tvs"));
    check_near(value_in_space(simulation, "T", {0.3, 0.6, 0.2}), 0.147, 1e-8);
    check_near(value_in_space(simulation, "u_x", {0.3, 0.6, 0.2}), 0.216, 1e-8);
    check_near(value_in_space(simulation, "u_z", {0.3, 0.6, 0.2}), 0.054, 1e-8);
  }
  Simulation longer =
      sample_case("solid.toml", {"mesh={generator='hexes', cells=[3,1,1], box=[0,0,0,3,1,1]}"});
  check_mentions(message_of<InputError>(
                     [&] { longer.restart(source_path("tests/simulation/samples/state-3.tvs")); }),
                 {"does not reach"});
}

BOOST_AUTO_TEST_CASE(a_field_of_one_region_moves_to_another_mesh) {
  const Overrides upper{"mesh={generator='hexes', cells=[1,1,2], regions={upper='z > 0.5'}}",
                        "physics.heat.region=upper"};
  const Simulation first(source_path("tests/simulation/samples/solid.toml"),
                         {upper, {}, 1, nullptr});
  Simulation finer = sample_case("solid.toml", {upper[0], upper[1], "mesh.cells=[2,1,2]"});
  finer.start_from(first);
  check_near(value_in_space(finer, "T", {0.3, 0.6, 0.7}), 0.447, 1e-8);
}

BOOST_AUTO_TEST_CASE(a_plane_state_is_extruded) {
  const Simulation plane(source_path("tests/simulation/samples/state.toml"), {{}, {}, 1, nullptr});
  BOOST_TEST(plane.solution().state()[16] == 2); // Earlier programs can still read it.
  Simulation solid = sample_case("solid.toml", {});
  solid.start_from(plane);
  check_near(value_in_space(solid, "T", {0.3, 0.6, 0.2}), 0.627, 1e-8);
  check_near(value_in_space(solid, "1 + u_y + u_z", {0.3, 0.6, 0.9}), 1.027, 1e-8);
}
