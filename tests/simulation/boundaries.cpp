// Boundary conditions, regions and upwinding, against exact solutions.
#include "tests/support/cases.hpp"

#include <fmt/format.h>

using namespace thermovem;
using namespace thermovem::test;

namespace {

/// An OFF file of a grid of quadrilaterals under a map of the unit square.
std::string mapped_grid(int columns, int rows, const std::function<Point(double, double)>& map) {
  std::string text = fmt::format("OFF\n{} {} 0\n", (columns + 1) * (rows + 1), columns * rows);
  std::string cells;
  for (int j = 0; j <= rows; ++j) {
    for (int i = 0; i <= columns; ++i) {
      const Point point = map(1.0 * i / columns, 1.0 * j / rows);
      text += fmt::format("{} {} 0\n", point.x, point.y);
      if (const int first = j * (columns + 1) + i; i < columns && j < rows) {
        cells += fmt::format("4 {} {} {} {}\n", first, first + 1, first + columns + 2,
                             first + columns + 1);
      }
    }
  }
  return text + cells;
}

const std::string slab = R"toml(
mesh = { generator = "cvt", cells = [4, 4] }
[physics.heat]
plugin = "heat"
conductivity = 2
[quantities]
left = { heat_flow = "left" }
right = { heat_flow = "right" }
)toml";

} // namespace

BOOST_AUTO_TEST_CASE(a_film_runs_down_a_slope_under_a_slip_surface) {
  Scratch scratch;
  const std::string mesh = scratch.write("slope.off", mapped_grid(4, 3, [](double s, double n) {
                                           return Point{0.8 * s - 0.6 * n, 0.6 * s + 0.8 * n};
                                         }));
  const Simulation film = solved(R"toml(
parameters = { s = "0.8*x + 0.6*y", n = "0.8*y - 0.6*x", speed = "n*(2 - n)" }
mesh.boundaries = { surface = "n > 0.999", ends = "s < 0.001 || s > 0.999" }
exact = { u = ["0.8*speed", "0.6*speed"] }
[physics.flow]
plugin = "navier_stokes"
viscosity = 1
force = [1.6, 1.2]
boundary = [{ on = "surface", slip = true }, { on = "ends", velocity = ["0.8*speed", "0.6*speed"] }]
)toml",
                                 {"mesh.file='" + mesh + "'"});
  BOOST_TEST(error_of(film, "u", "h1") < 1e-10);
}

BOOST_AUTO_TEST_CASE(a_polygon_that_stands_for_a_circle_lets_the_fluid_slip) {
  Scratch scratch;
  const std::string mesh =
      "mesh.file='" +
      scratch.write("ring.off",
                    mapped_grid(2, 24,
                                [](double r, double s) {
                                  const double angle = 2 * M_PI * s + 0.2 * std::sin(2 * M_PI * s);
                                  return (1 + r) * Point{std::cos(angle), std::sin(angle)};
                                })) +
      "'";
  const std::string ring = R"toml(
mesh.boundaries = { inner = "x^2 + y^2 < 2", outer = "x^2 + y^2 > 2" }
discretisation = { order = 3 }
exact = { u = ["-y", "x"] }
[physics.flow]
plugin = "navier_stokes"
viscosity = 1
inertia = false
boundary = [{ on = "inner", velocity = ["-y", "x"] }, { on = "outer", slip = true }]
)toml";
  BOOST_TEST(error_of(solved(ring, {mesh}), "u", "h1") < 1e-10);
  check_refused(
      ring,
      {mesh, "physics.flow.boundary=[{on='all', slip=true}]", "physics.flow.force=['-y', 'x']"},
      {"rigid motion", "rotate"});
}

BOOST_AUTO_TEST_CASE(tractions_and_open_ends_hold_in_both_convective_forms) {
  for (const std::string form : {"convective", "skew"}) {
    for (const std::string end : {"outflow=true", "traction=[0, '0.4*(1 - 2*y)']"}) {
      const Simulation channel =
          solved(R"toml(
mesh = { generator = "voronoi", cells = [4, 4] }
discretisation = { order = 5 }
exact = { u = ["4*y*(1 - y)", 0], p = "0.8*(1 - x)", T = "300 + y" }
[physics.flow]
plugin = "navier_stokes"
viscosity = 0.1
[physics.heat]
plugin = "heat"
conductivity = 1
velocity = "u"
boundary = [{ on = ["left", "top", "bottom"], temperature = "300 + y" }]
[quantities]
floor = { force = "bottom" }
inlet = { heat_flow = "left" }
)toml",
                 {"physics.flow.boundary=[{on='left', velocity=['4*y*(1 - y)', 0]}, {on='right', " +
                      end + "}]",
                  "physics.flow.convection=" + form, "physics.heat.convection=" + form});
      BOOST_TEST_CONTEXT(form << ", " << end) {
        BOOST_TEST(error_of(channel, "u", "h1") < 1e-8);
        BOOST_TEST(error_of(channel, "p", "l2") < 1e-8);
        BOOST_TEST(error_of(channel, "T", "h1") < 1e-7);
        check_near(channel.quantity("floor_x"), 0.4, 1e-7);
        check_near(channel.quantity("floor_y"), -0.4, 1e-7);
        BOOST_TEST(std::abs(channel.quantity("inlet")) < 1e-7);
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(radiation_alone_fixes_the_level) {
  for (const std::string coupling : {"newton", "fixed_point"}) {
    const Simulation wall = solved(slab, {"solver.coupling=" + coupling,
                                          "physics.heat.boundary=[{on='left', heat_flux=500},"
                                          "{on='right', heat_flux='-5.67e-8*(T^4 - 300^4)'}]"});
    const double surface = std::pow(std::pow(300, 4) + 500 / 5.67e-8, 0.25);
    check_near(wall.probe("T", {1, 0.4}), surface, 1e-9);
    check_near(wall.probe("T", {0, 0.4}), surface + 250, 1e-9);
    check_near(wall.quantity("right"), -500, 1e-8);
  }
}

BOOST_AUTO_TEST_CASE(a_conductivity_that_depends_on_the_temperature_gives_kirchhoffs_flow) {
  const Simulation wall = solved(
      slab, {"discretisation.order=4", "physics.heat.conductivity=1 + 0.1*T",
             "physics.heat.boundary=[{on='left', temperature=2}, {on='right', temperature=0}]"});
  check_near(wall.quantity("left"), 2 + 0.05 * 4, 1e-9);
}

BOOST_AUTO_TEST_CASE(a_boundary_value_may_follow_another_field) {
  const Simulation wall = solved(
      slab,
      {"physics.heat.boundary=[{on='left', temperature='1 + 0.5*C'}, {on='right', temperature=0}]",
       "physics.salt={plugin='heat', field='C', conductivity=1, "
       "boundary=[{on='left', temperature='0.5*T'}]}"});
  check_near(wall.probe("T", {0, 0.5}), 4.0 / 3, 1e-7);
}

BOOST_AUTO_TEST_CASE(viscous_heating_in_a_couette_flow_behind_a_solid_wall) {
  // The shear releases 4 in the fluid's unit height; all of it leaves through the solid.
  const Simulation couette = solved(R"toml(
[mesh]
generator = "quads"
cells = [3, 4]
box = [0, -1, 1, 1]
regions = { fluid = "y > 0", solid = "y < 0" }
boundaries = { contact = "y == 0" }
[physics.flow]
plugin = "navier_stokes"
region = "fluid"
viscosity = 1
boundary = [{ on = "all", velocity = ["2*y", 0] }]
[physics.heat]
plugin = "heat"
conductivity = { fluid = 1, solid = 8 }
source = { fluid = "shear_rate^2", solid = 0 }
velocity = "u"
boundary = [{ on = "bottom", transfer = 2, ambient = 10 }]
[quantities]
crossing = { heat_flow = "contact", region = "solid" }
drag = { force = "contact" }
hottest = { max = "T" }
)toml");
  check_near(couette.quantity("crossing"), 4, 1e-9);
  check_near(couette.quantity("drag_x"), 2, 1e-9);
  check_near(couette.quantity("hottest"), 10 + 4.0 / 2 + 4.0 / 8 + 2, 1e-9);
  const Named<double>& balance = entry(couette.solution().summary().balances, "T");
  check_near(entry(balance, "released"), 4, 1e-9);
  check_near(entry(balance, "conducted_out"), 4, 1e-9);
}

BOOST_AUTO_TEST_CASE(upwinding_keeps_a_polynomial_solution_at_every_order) {
  for (int order = 2; order <= 8; ++order) {
    // The flux (1 + y) grad T has degree k - 1 only if T has degree k - 1.
    for (const auto& [slope, degree] : {std::pair{0, order}, {1, order - 1}}) {
      const Simulation transport = solved(
          slab, {fmt::format("parameters={{s='x + 1', n={}, a={}}}", degree, slope),
                 fmt::format("discretisation.order={}", order), "physics.heat.supg=true",
                 "physics.heat.conductivity=0.01*(1 + a*y)", "physics.heat.velocity=[1, 2]",
                 "parameters.conduction=(1 + a*y)*n*(n - 1)*s^(n - 2) + a",
                 "physics.heat.source=n*s^(n - 1) + 2 - 0.01*conduction", "exact.T=s^n + y",
                 "physics.heat.boundary=[{on='all', temperature='s^n + y'}]", "mesh.cells=[3,3]"});
      BOOST_TEST(error_of(transport, "T", "h1") < 1e-9, "order " << order << ", slope " << slope);
    }
  }
}

BOOST_AUTO_TEST_CASE(upwinding_confines_an_unresolved_layer) {
  for (const std::string order : {"2", "4"}) {
    // Away from the layer at the outlet, T = x.
    const auto wiggle = [&](const std::string& supg) {
      return solved(slab, {"mesh.cells=[12,12]", "discretisation.order=" + order,
                           "physics.heat.conductivity=1e-5", "physics.heat.velocity=[1, 0]",
                           "physics.heat.source=1", "physics.heat.supg=" + supg,
                           "physics.heat.boundary=[{on=['left', 'right'], temperature=0}]",
                           "mesh.regions={upstream='x < 0.6'}",
                           "quantities={wiggle={max='abs(T - x)', region='upstream'}}"})
          .quantity("wiggle");
    };
    BOOST_TEST(wiggle("false") > 0.5);
    BOOST_TEST(wiggle("true") < 0.01);
  }
}
