#include "simulation/measures/quantities.hpp"
#include "tests/support/cases.hpp"

#include <thermovem/accuracy.hpp>

#include <fmt/format.h>

using namespace thermovem;
using namespace thermovem::test;

namespace {

/// Each derivative must be that of whole runs beside the parameter's value.
void check_against_runs(const std::string& text, const Named<double>& parameters,
                        Overrides overrides = {}) {
  std::string names;
  for (const auto& [name, value] : parameters) {
    names += "'" + name + "',";
  }
  overrides.emplace_back("solver.tolerance=1e-12");
  Overrides with_table = overrides;
  with_table.push_back("sensitivities.parameters=[" + names + "]");
  const Simulation simulation = solved(text, with_table);
  const Named<double> numbers = flatten(simulation.solution().summary().quantities);
  double worst = 0;
  for (const auto& [parameter, value] : parameters) {
    const double size = value == 0 ? 1 : std::min(1.0, std::abs(value));
    const double step = 1e-3 * size;
    // The central difference of fourth order.
    std::vector<double> differences(numbers.size());
    for (const auto& [steps, weight] : {std::pair{-2, 1}, {-1, -8}, {1, 8}, {2, -1}}) {
      overrides.push_back(fmt::format("parameters.{}={}", parameter, value + steps * step));
      Simulation run = load(text, overrides);
      run.start_from(simulation);
      const Named<double> beside = flatten(run.solve().quantities);
      overrides.pop_back();
      for (std::size_t i = 0; i < numbers.size(); ++i) {
        differences[i] += weight * beside[i].second / (12 * step);
      }
    }
    for (std::size_t i = 0; i < numbers.size(); ++i) {
      const auto& [quantity, own] = numbers[i];
      const double expected = differences[i];
      const double found =
          entry(entry(accuracy_of(simulation.solution()).sensitivities, quantity), parameter);
      // The runs' own round-off limits a derivative that is small beside its quantity.
      const double scale = std::abs(expected) + 1e-3 * (std::abs(own) + 0.01) / size;
      worst = std::max(worst, std::abs(found - expected) / scale);
      BOOST_TEST(std::abs(found - expected) <= 1e-6 * scale,
                 quantity << " by " << parameter << " is " << found << ", not " << expected);
    }
  }
  BOOST_TEST_MESSAGE("the largest relative difference is " << worst);
}

const std::string channel = R"toml(
[parameters]
b = 0.4
speed = 1.5
wall = 300.5
transfer = 2
source = 0
power = 1.5
place = 0.31
ratio = 1.2
k = "0.4*ratio"
[mesh]
generator = "quads"
cells = [4, 3]
distortion = 0.1
regions = { west = "x < 0.5" }
[discretisation]
order = 3
[laws.mu]
plugin = "exponential"
mu0 = 0.3
b = "b"
T0 = 300
[physics.flow]
plugin = "navier_stokes"
viscosity = "mu"
force = [0, "2*(T - 300)"]
boundary = [{ on = "left", velocity = ["4*speed*y*(1 - y)", 0] }, { on = "right", outflow = true }]
[physics.heat]
plugin = "heat"
conductivity = "k*(1 + 0.2*(T - 300))"
velocity = "u"
supg = true
source = "source*exp(-((x - 0.4)^2 + (y - 0.5)^2)/0.002)"
boundary = [
  { on = "left", temperature = "300 + (wall - 300)*(1 - y)" },
  { on = "bottom", temperature = "wall" },
  { on = "top", transfer = "transfer", ambient = 299.5 },
]
[physics.dye]
plugin = "heat"
field = "c"
conductivity = 0.5
velocity = "u"
source = "0.1*p + T - 300"
boundary = [{ on = "left", temperature = 0 }]
[quantities]
fixed = { heat_flow = "bottom" }
natural = { heat_flow = "top" }
load = { force = "bottom" }
twist = { torque = "top", about = ["place", 0.5] }
rate = { flow_rate = "right" }
mixed = { bulk = "T - 300", on = "right" }
dye = { integral = "(1 + c)^power" }
spot = { integral = "c*exp(-((x - 0.6)^2 + (y - 0.4)^2)/0.001)" }
shear = { mean = "shear_rate^2", region = "west" }
drop = { mean = "p", on = "left" }
probe = { value = "vorticity + p", at = ["place", 0.45] }
fastest = { max = "u_x", on = "right" }
stream = { value = "stream_function", at = [0.6, 0.45] }
formula = "load_x^2/(k*drop) + sin(dye)"
)toml";

const std::string box = R"toml(
[parameters]
Gr = 300
Ra = "0.7*Gr"
lid = 2
[mesh]
generator = "cvt"
cells = [3, 3]
[physics.flow]
plugin = "navier_stokes"
viscosity = 0.7
force = [0, "Ra*T"]
boundary = [{ on = "top", velocity = ["lid*x*(1 - x)", 0] }]
[physics.heat]
plugin = "heat"
conductivity = 1
velocity = "u"
boundary = [{ on = "left", temperature = 1 }, { on = "right", temperature = 0 }]
[quantities]
flow = { heat_flow = "left" }
load = { force = "right" }
pressure = { value = "p", at = [0.3, 0.8] }
rise = { max = "u_y" }
)toml";

const std::string slab = R"toml(
[parameters]
k = 1e-9
q = 0
tiny = 1e-20
thickness = 2
[mesh]
generator = "quads"
cells = [2, 2]
box = [0, 0, "thickness", 1]
[physics.heat]
plugin = "heat"
conductivity = "k"
source = "1e-12*q"
boundary = [{ on = "left", temperature = "301 + tiny" }, { on = "right", temperature = 300 }]
[quantities]
flow = { heat_flow = "left" }
mean = { mean = "T" }
)toml";

} // namespace

BOOST_AUTO_TEST_CASE(every_kind_of_quantity_follows_every_kind_of_parameter) {
  check_against_runs(channel, {{"b", 0.4},
                               {"speed", 1.5},
                               {"wall", 300.5},
                               {"transfer", 2},
                               {"source", 0},
                               {"power", 1.5},
                               {"place", 0.31},
                               {"k", 0.48},
                               {"ratio", 1.2}});
}

BOOST_AUTO_TEST_CASE(a_closed_box_has_them_in_every_formulation) {
  const Named<double> parameters{{"Gr", 300}, {"lid", 2}};
  check_against_runs(box, parameters, {"solver.continuation={parameter='Ra', from=50}"});
  check_against_runs(box, parameters,
                     {"solver.formulation=saddle_point", "discretisation.order=1"});
  check_against_runs(box, parameters, {"physics.flow.viscosity=0.7*exp(p/300)"});
  check_against_runs(
      box, parameters,
      {"mesh.axis=y", "mesh.box=[0.5, 0, 1.5, 1]", "quantities.pressure.at=[0.8, 0.8]"});
}

BOOST_AUTO_TEST_CASE(a_free_motion_and_data_of_fields_are_followed) {
  check_against_runs(box, {{"lid", 2}},
                     {"physics.flow.boundary=[{on='top', velocity=['lid*T*x*(1 - x)', 0]}]"});
  check_against_runs(box, {{"lid", 2}},
                     {"mesh.generator=quads", "mesh.periodic=[['left', 'right']]",
                      "physics.flow.inertia=false",
                      "physics.flow.boundary=[{on=['top', 'bottom'], slip=true}]",
                      "physics.flow.force=['lid*(y - 0.5)', 0]",
                      "physics.heat.boundary=[{on='top', temperature='sin(2*pi*x)'}]",
                      "quantities={drift={value='u_x + T', at=[0.2, 0.9]}}"});
}

BOOST_AUTO_TEST_CASE(a_solid_has_them_too) {
  check_against_runs(
      box, {{"Gr", 300}, {"lid", 2}},
      {"mesh={generator='hexes', cells=[2, 2, 2]}", "physics.flow.force=[0, 'Ra*T', 0]",
       "physics.flow.boundary=[{on='top', velocity=['lid*x*(1 - x)*z*(1 - z)', 0, 0]}]",
       "quantities.pressure.at=[0.3, 0.8, 0.4]",
       "quantities.rise={torque='top', about=[0, 0, 0]}"});
}

BOOST_AUTO_TEST_CASE(parameters_of_any_size_get_their_exact_derivatives) {
  const Simulation simulation = solved(slab, {"sensitivities.parameters=['k', 'q', 'tiny']"});
  const auto& found = accuracy_of(simulation.solution()).sensitivities;
  check_near(entry(entry(found, "flow"), "k"), 0.5, 1e-7);
  check_near(entry(entry(found, "flow"), "q"), -1e-12, 1e-7);
  check_near(entry(entry(found, "mean"), "q"), 1e-3 / 3, 1e-7);
  check_near(entry(entry(found, "mean"), "tiny"), 0.5, 1e-7);
  BOOST_TEST(simulation.solution().warnings().empty());
}

BOOST_AUTO_TEST_CASE(a_threshold_of_the_state_is_followed_or_warned_of) {
  // T = level (1 - x/2), so it is 1 at x = 2 - 2/level.
  const Simulation simulation = solved(
      slab,
      {"parameters.level=3", "sensitivities.parameters=['level']", "accuracy.estimate=true",
       "physics.heat.boundary=[{on='left', temperature='level'}, {on='right', temperature=0}]",
       "quantities={front={max='T > 1 ? x : 0', on='top'}, inside={min='T < 1 ? x : 2'}}",
       "quantities.area={integral='T > 1'}", "quantities.excess={integral='T > 1 ? T - 1 : 0'}"});
  const Accuracy& accuracy = accuracy_of(simulation.solution());
  check_near(entry(entry(accuracy.sensitivities, "front"), "level"), 2.0 / 9, 1e-6);
  check_near(entry(entry(accuracy.sensitivities, "inside"), "level"), 2.0 / 9, 1e-6);
  BOOST_TEST(std::abs(simulation.quantity("area") - 4.0 / 3) <= entry(accuracy.estimates, "area"));
  BOOST_REQUIRE_EQUAL(simulation.solution().warnings().size(), 1);
  check_mentions(simulation.solution().warnings()[0].text, {"sensitivities of area", "jumps"});
}

BOOST_AUTO_TEST_CASE(a_parameter_that_has_no_derivative_is_refused_by_name) {
  check_refused(slab, {"sensitivities.parameters=['thickness']"},
                {"thickness", "the mesh depends"});
  check_refused(slab, {"sensitivities.parameters=['kk']"}, {"sensitivities.parameters", "'k'"});
  check_refused(slab, {"sensitivities.parameters=['k', 'k']"}, {"listed twice"});
  check_refused(slab, {"sensitivities.parameters=['k']", "time={end=1, step=1}"}, {"steady"});
  check_refused(
      box,
      {"sensitivities.parameters=['lid']",
       "physics.flow.boundary=[{on='left', velocity=['lid', 0]}, {on='right', velocity=[2, 0]}]"},
      {"lid", "cannot be changed alone", "net flow"});
}
