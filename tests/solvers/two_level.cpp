// The two-level method finds the direct solver's answer, in a number of iterations that is bounded.
#include "solvers/linear/vectors.hpp"
#include "tests/solvers/cycles.hpp"

#include <cmath>
#include <string>
#include <vector>

using namespace thermovem;
using namespace thermovem::test;

namespace {

const std::string iterative = "solver.linear_method=two_level";

} // namespace

BOOST_AUTO_TEST_CASE(two_levels_give_the_direct_solution) {
  for (const Overrides& overrides : std::vector<Overrides>{
           {},
           {"discretisation.order=1"},
           {"discretisation.order=3", "solver.coupling=fixed_point"},
           {"mesh.generator=tets", "mesh.cells=[2, 2, 1]", "solver.linear=umfpack"},
           {"mesh.generator=cvt"},
           {"mesh.grading=[0.9, 0, 0]", "mesh.cells=[6, 2, 1]"},
           {"physics.flow.viscosity='0.2 + 0.001*p'"}}) {
    BOOST_TEST_CONTEXT((overrides.empty() ? "" : overrides[0])) {
      check_against_direct(iterative, heated_duct, overrides);
    }
  }
}

BOOST_AUTO_TEST_CASE(two_levels_need_no_more_iterations_on_a_finer_mesh) {
  const auto count = [](Overrides overrides) {
    overrides.push_back(iterative);
    return iterations_of(solved(stirred_box, overrides));
  };
  // These count the iterations of a whole run, which gains about ten digits.
  const long coarse = count({"mesh.cells=[4, 4, 4]"});
  BOOST_TEST(coarse > 5);
  BOOST_TEST(coarse < 20);
  BOOST_TEST(count({"mesh.cells=[9, 9, 9]"}) <= coarse + 3);
  BOOST_TEST(count({"mesh.generator=tets", "mesh.cells=[4, 4, 4]"}) < 50);
  BOOST_TEST(count({"mesh.cells=[6, 6, 6]", "physics.flow.viscosity='1e5^y'"}) < 30);
  BOOST_TEST(count({"mesh.cells=[6, 6, 2]", "mesh.box=[0, 0, 0, 1, 1, 8]"}) < 20);
}

BOOST_AUTO_TEST_CASE(two_levels_cope_with_a_jump_inside_cells) {
  check_against_direct(iterative, stirred_box, stiff_ball);
}

BOOST_AUTO_TEST_CASE(two_levels_do_not_depend_on_the_units) {
  const Simulation plain = solved(stirred_box, {iterative});
  for (const char* viscosity : {"1e21", "1e-9"}) {
    const Simulation scaled =
        solved(stirred_box, {iterative, std::string("physics.flow.viscosity=") + viscosity});
    BOOST_TEST(std::abs(iterations_of(scaled) - iterations_of(plain)) <= 2);
  }
}

BOOST_AUTO_TEST_CASE(two_levels_are_not_misled_by_a_large_pressure) {
  const Overrides probe{iterative, "quantities.speed={ value = 'u_x', at = [0.4, 0.2, 0.4] }"};
  Overrides heavy = probe;
  heavy.emplace_back("physics.flow.force=['y*z', 'sin(3*x) - 1e7', 'x*y*y']");
  check_near(solved(stirred_box, heavy).quantity("speed"),
             solved(stirred_box, probe).quantity("speed"), 1e-6);
}

BOOST_AUTO_TEST_CASE(a_fluid_at_rest_under_gravity_does_not_need_the_direct_solver) {
  for (const std::string cells : {"hexes", "tets"}) {
    const Simulation tank = check_against_direct(
        iterative, stirred_box,
        {"mesh.generator=" + cells, "mesh.cells=[4, 4, 4]", "physics.flow.force=[0, -9810, 0]"});
    // The direct solver would be the third, after the plain cycle and the cautious one.
    BOOST_TEST(tank.solution().summary().factorisations <= 2);
  }
}

BOOST_AUTO_TEST_CASE(a_stalled_cycle_gives_way_to_the_direct_solver) {
  // At a cell Peclet number of a million, the unstabilised operator has no smoother.
  const std::string swirl = R"toml(
[mesh]
generator = "hexes"
cells = [5, 5, 5]
[physics.heat]
plugin = "heat"
conductivity = 1e-7
velocity = ["0.5 - y", "x - 0.5", 0]
source = "x*z"
boundary = [{ on = "all", temperature = 0 }]
)toml";
  check_against_direct(iterative, swirl, {});
}

BOOST_AUTO_TEST_CASE(two_levels_give_the_direct_growth_rate) {
  const auto rate = [](const std::string& method) {
    return entry(solved(layer_at_rest, {method, "solver.stability=true"}).run().stability(),
                 "growth_rate");
  };
  check_near(rate(iterative), rate("solver.linear_method=direct"), 1e-5);
}

BOOST_AUTO_TEST_CASE(a_transposed_preconditioner_is_the_adjoint) {
  const Simulation simulation = solved(heated_duct);
  Equations& equations = simulation.run().equations();
  const std::size_t size = equations.values.size();
  std::array<std::vector<double>, 2> loads;
  std::array<std::vector<double>, 2> steps;
  for (const int side : {0, 1}) {
    Preconditioner factors(equations, {0, 1}, false, side == 1);
    factors.factorise(true, equations.state());
    for (std::size_t i = 0; i < size; ++i) {
      loads[side].push_back(std::sin(static_cast<double>(i * (i + side))));
    }
    steps[side].resize(size);
    factors.solve(loads[side], steps[side]);
  }
  check_near(inner_product(loads[0], steps[1]), inner_product(loads[1], steps[0]), 1e-8);
}

BOOST_AUTO_TEST_CASE(two_levels_are_refused_in_a_plane) {
  check_refused("heated_cavity", {iterative}, {"solver.linear_method", "three dimensions"});
}
