// With multigrid on the coarse level, the two-level method still finds the direct solver's answer.
#include "solvers/multigrid/multigrid.hpp"
#include "tests/solvers/cycles.hpp"

#include <thermovem/accuracy.hpp>

using namespace thermovem;
using namespace thermovem::test;

namespace {

const std::string by_multigrid = "solver.linear_method=multigrid";

/// Two channels with a wall between them, through which one heats the other.
const std::string exchanger = R"toml(
[mesh]
generator = "hexes"
cells = [4, 5, 3]
regions = { hot = "y < 0.4", wall = "y > 0.4 && y < 0.6", cold = "y > 0.6" }
[physics.flow]
plugin = "navier_stokes"
region = ["hot", "cold"]
viscosity = { hot = "exp(-T)", cold = 0.01 }
force = ["T*z", "10*T", "x"]
[physics.heat]
plugin = "heat"
conductivity = { hot = 1, wall = 100, cold = 0.1 }
velocity = "u"
boundary = [{ on = "left", temperature = "y" }, { on = "right", temperature = 0 }]
)toml";

/// No fall back to factors may have served for it.
void check_all_by_multigrid(const Simulation& simulation) {
  BOOST_TEST(simulation.run().monitor().multigrid_setups ==
             simulation.solution().summary().factorisations);
}

boost::test_tools::assertion_result hypre_is_there(boost::unit_test::test_unit_id /*test*/) {
  return has_multigrid();
}

} // namespace

BOOST_AUTO_TEST_SUITE(with_hypre, *boost::unit_test::precondition(hypre_is_there))

BOOST_AUTO_TEST_CASE(multigrid_gives_the_direct_solution) {
  for (const Overrides& overrides :
       std::vector<Overrides>{{"mesh.cells=[6, 5, 4]"},
                              {"discretisation.order=1", "mesh.cells=[6, 5, 5]"},
                              {"discretisation.order=3", "solver.coupling=fixed_point"},
                              {"mesh.generator=tets"},
                              {"mesh.generator=cvt"},
                              {"time={ end = 0.02, step = 0.01 }"},
                              {"physics.flow.viscosity='0.2 + 0.001*p'"}}) {
    BOOST_TEST_CONTEXT(overrides[0]) {
      check_all_by_multigrid(check_against_direct(by_multigrid, heated_duct, overrides));
    }
  }
  check_against_direct(by_multigrid, heated_duct, {"mesh.cells=[1, 1, 1]"});
}

BOOST_AUTO_TEST_CASE(multigrid_takes_periodic_sides_and_several_channels) {
  check_all_by_multigrid(check_against_direct(
      by_multigrid, stirred_box,
      {"mesh.cells=[5, 5, 4]", "mesh.periodic=[['left', 'right'], ['back', 'front']]"}));
  check_all_by_multigrid(check_against_direct(by_multigrid, exchanger, {}));
}

BOOST_AUTO_TEST_CASE(multigrid_needs_no_more_iterations_on_a_finer_mesh) {
  const auto count = [](Overrides overrides) {
    overrides.push_back(by_multigrid);
    const Simulation simulation = solved(stirred_box, overrides);
    check_all_by_multigrid(simulation);
    return simulation.run().monitor().longest_linear_solve;
  };
  const int coarse = count({"mesh.cells=[5, 5, 5]"});
  BOOST_TEST(coarse > 3);
  BOOST_TEST(coarse < 12);
  BOOST_TEST(count({"mesh.cells=[10, 10, 10]"}) <= coarse + 2);
  BOOST_TEST(count({"mesh.generator=tets", "mesh.cells=[4, 4, 4]"}) < 25);
  BOOST_TEST(count({"mesh.cells=[6, 6, 6]", "physics.flow.viscosity='1e5^y'"}) < 20);
  BOOST_TEST(count({"mesh.cells=[5, 5, 5]", "physics.flow.viscosity=1e21"}) <= coarse + 1);
}

BOOST_AUTO_TEST_CASE(multigrid_gives_way_to_factors_where_it_is_unsuitable) {
  // The source outweighs conduction, so the matrix is far from positive definite.
  const std::string reactor = R"toml(
[mesh]
generator = "hexes"
cells = [7, 7, 7]
[physics.heat]
plugin = "heat"
conductivity = 1
source = "1 + 2000*T"
boundary = [{ on = "all", temperature = 0 }]
)toml";
  const Simulation simulation = check_against_direct(by_multigrid, reactor, {});
  BOOST_TEST(simulation.run().monitor().multigrid_setups <
             simulation.solution().summary().factorisations);
}

BOOST_AUTO_TEST_CASE(multigrid_is_not_misled_by_a_stiff_lump) {
  check_against_direct(by_multigrid, stirred_box, stiff_ball);
}

BOOST_AUTO_TEST_CASE(multigrid_gives_the_direct_sensitivity_and_growth_rate) {
  const auto slope = [](const std::string& method) {
    const Simulation simulation =
        solved(heated_duct,
               {method, "parameters.k=0.1", "physics.heat.conductivity='k'",
                "quantities.drop={ mean = 'p', on = 'left' }", "sensitivities.parameters=['k']"});
    return entry(entry(accuracy_of(simulation.solution()).sensitivities, "drop"), "k");
  };
  check_near(slope(by_multigrid), slope("solver.linear_method=direct"), 1e-6);
  const auto rate = [](const std::string& method) {
    return entry(solved(layer_at_rest, {method, "solver.stability=true"}).run().stability(),
                 "growth_rate");
  };
  check_near(rate(by_multigrid), rate("solver.linear_method=direct"), 1e-5);
}

BOOST_AUTO_TEST_CASE(multigrid_does_not_depend_on_the_threads) {
  const Overrides overrides{by_multigrid, "mesh.cells=[10, 10, 10]", "discretisation.order=1"};
  const Simulation three = solved(stirred_box, overrides, nullptr, 3);
  BOOST_TEST(three.run().equations().discretisation().threads() == 3);
  BOOST_TEST(difference(solved(stirred_box, overrides), three) < 1e-9);
}

BOOST_AUTO_TEST_SUITE_END()

BOOST_AUTO_TEST_CASE(multigrid_is_refused_in_a_plane) {
  check_refused("heated_cavity", {by_multigrid}, {"solver.linear_method", "three dimensions"});
}
