#include "tests/support/cases.hpp"

using namespace thermovem;
using namespace thermovem::test;

namespace {

/// Its solution is quadratic: T = x y + x^2, u = (y^2, x^2), p = x - y.
const std::string patch = R"toml(
[mesh]
generator = "quads"
cells = [4, 4]
regions = { west = "x < 0.5" }
boundaries = { middle = "x == 0.5", waist = "y == 0.25" }
[physics.flow]
plugin = "navier_stokes"
viscosity = 1
inertia = false
force = [-1, -3]
boundary = [{ on = "all", velocity = ["y^2", "x^2"] }]
[physics.heat]
plugin = "heat"
conductivity = 3
source = -6
boundary = [{ on = "all", temperature = "x*y + x^2" }]
)toml";

double measure(const std::string& quantity, const std::string& name = "q") {
  return solved(patch, {"quantities.q=" + quantity}).quantity(name);
}

} // namespace

BOOST_AUTO_TEST_CASE(each_form_gives_its_exact_value) {
  for (const auto& [quantity, expected] : {std::pair{"{integral='T'}", 1.0 / 4 + 1.0 / 3},
                                           {"{mean='T', region='west'}", 1.0 / 8 + 1.0 / 12},
                                           {"{integral='T', on='top'}", 1.0 / 2 + 1.0 / 3},
                                           {"{mean='p', on=['right', 'bottom']}", 0.5},
                                           {"{integral='u_x*n_x', on='left'}", -1.0 / 3},
                                           {"{max='T'}", 2},
                                           {"{min='T - 0.37*x', on='bottom'}", -0.37 * 0.37 / 4},
                                           {"{max='1 - (u_x - 0.3)^2 - (u_y - 0.4)^2'}", 1},
                                           {"{value='vorticity', at=[0.3, 0.9]}", -1.2},
                                           {"{value='p', at=[0.5, 0.25]}", 0.25},
                                           {"{flow_rate='top'}", 1.0 / 3},
                                           {"{flow_rate='middle'}", 1.0 / 3},
                                           {"{flow_rate='waist'}", 1.0 / 3},
                                           {"{heat_flow='middle', region='west'}", 4.5},
                                           {"{heat_flow='all'}", 6}}) {
    BOOST_TEST_CONTEXT(quantity) { check_near(measure(quantity), expected, 1e-7); }
  }
}

// All four walls are constrained, so each corner's reaction belongs to two of them.
BOOST_AUTO_TEST_CASE(a_corner_is_shared_between_its_walls) {
  check_near(measure("{heat_flow='right'}"), 7.5, 1e-11);
  check_near(measure("{heat_flow='bottom'}"), -1.5, 1e-11);
  check_near(measure("{force='top'}", "q_x"), -3, 1e-11);
  check_near(measure("{force='top'}", "q_y"), -0.5, 1e-11);
}

BOOST_AUTO_TEST_CASE(the_stream_function_is_the_flow_between_points) {
  const Simulation simulation = solved(patch, {"discretisation.order=3"});
  check_near(simulation.probe("stream_function", {0.3, 0.8}), (0.512 - 0.027) / 3, 1e-10);
}

BOOST_AUTO_TEST_CASE(formulas_of_quantities_come_in_any_order) {
  const Simulation simulation = solved(
      patch,
      {"parameters.two=2",
       "quantities={twice='two*sum', sum='load_x + top', load={force='top'}, top={max='T'}}"});
  check_near(simulation.quantity("twice"), -2, 1e-10);
  check_mentions(message_of<InputError>([&] { (void)simulation.quantity("load"); }), {"load_x"});
}

BOOST_AUTO_TEST_CASE(mistakes_in_quantities_are_refused_before_solving) {
  const auto refused = [](const std::string& table, const std::vector<std::string>& words) {
    check_refused(patch, {"quantities=" + table}, words);
  };
  refused("{q={heatflow='top'}}", {"quantities.q", "heat_flow"});
  refused("{q={heat_flow='tpo'}}", {"tpo", "top"});
  refused("{q={heat_flow='middle'}}", {"inside", "region"});
  refused("{q={heat_flow='top', field='C'}}", {"field", "T"});
  refused("{q={min='T', max='T'}}", {"one thing"});
  refused("{q={value='T', at=[2, 0.5]}}", {"outside the mesh", "(1, 0.5)"});
  refused("{q={value='T'}}", {"at"});
  refused("{a='b', b='a'}", {"circular", "a -> b -> a"});
  refused("{a='2*lod_x', load={force='top'}}", {"lod_x", "load_x"});
}

BOOST_AUTO_TEST_CASE(a_quantity_without_a_value_is_an_error_and_never_nan) {
  Simulation simulation = load(patch, {"quantities.q={integral='sqrt(T - 1)'}"});
  check_mentions(message_of<InputError>([&] { simulation.solve(); }),
                 {"quantities.q", "no finite value"});
}
