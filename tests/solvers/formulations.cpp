// The divergence-free basis against the saddle-point system.
#include "tests/support/cases.hpp"

using namespace thermovem;
using namespace thermovem::test;

namespace {

/// Flow round a square hole, off the centre line, in a channel of squares.
class Channel {
public:
  Channel() {
    constexpr int side = 6;
    std::string text = "OFF\n49 34 0\n";
    for (int j = 0; j <= side; ++j) {
      for (int i = 0; i <= side; ++i) {
        text += std::to_string(i / 6.0) + " " + std::to_string(j / 6.0) + " 0\n";
      }
    }
    for (int first = 0; first < side * (side + 1); ++first) {
      if (first % 7 < side && first != 16 && first != 17) {
        text += "4";
        for (const int corner : {0, 1, 8, 7}) {
          text += " " + std::to_string(first + corner);
        }
        text += "\n";
      }
    }
    scratch_.write("hole.off", text);
  }

  Simulation solve(const std::string& boundary, Overrides overrides, Listener& listener) {
    overrides.push_back("mesh.file='" + scratch_.path("hole.off") + "'");
    overrides.push_back("physics.flow.boundary=[{on='in', velocity=['y*(1 - y)', 0]}, " + boundary +
                        "]");
    return solved(R"toml(
[mesh.boundaries]
in = "x < 0.01"
out = "x > 0.99"
walls = "y < 0.01 || y > 0.99"
hole = "abs(x - 0.5) < 0.2 && abs(y - 0.42) < 0.1"
[discretisation]
order = 3
[physics.flow]
plugin = "navier_stokes"
viscosity = 0.02
[solver]
tolerance = 1e-11
[quantities]
load = { force = "hole" }
pressure = { value = "p", at = [0.2, 0.3] }
speed = { value = "u_x", at = [0.5, 0.2] }
leaving = { flow_rate = ["out", "hole"] }
)toml",
                  overrides, &listener);
  }

  /// Returns what the default formulation said.
  std::string compare(const std::string& boundary, const Overrides& overrides = {}) {
    Listener listener;
    Overrides saddle = overrides;
    saddle.emplace_back("solver.formulation=saddle_point");
    const Simulation fast = solve(boundary, overrides, listener);
    const Simulation plain = solve(boundary, saddle, listener);
    for (const char* name : {"load_x", "pressure", "speed"}) {
      check_near(fast.quantity(name), plain.quantity(name), 1e-9);
    }
    check_near(fast.quantity("leaving"), 1.0 / 6, 1e-12);
    BOOST_TEST(fast.solution().summary().divergence < 1e-13);
    return listener.notices;
  }

private:
  Scratch scratch_;
};

} // namespace

BOOST_AUTO_TEST_CASE(obstacles_open_ends_and_slip_stay_on_the_fast_path) {
  for (const char* boundary : {"{on='out', velocity=['y*(1 - y)', 0]}", "{on='out', outflow=true}",
                               "{on='out', traction=[0.1, 0]}, {on=['walls', 'hole'], slip=true}",
                               "{on='out', outflow=true}, {on='hole', velocity=['x - 0.4', 0]}"}) {
    BOOST_TEST(Channel().compare(boundary).find("saddle") == std::string::npos);
  }
}

BOOST_AUTO_TEST_CASE(flow_through_an_open_hole_stays_on_the_fast_path) {
  for (const char* order : {"discretisation.order=1", "discretisation.order=3"}) {
    const std::string said =
        Channel().compare("{on='out', outflow=true}, {on='hole', traction=[0.01, 0]}", {order});
    BOOST_TEST(said.find("saddle") == std::string::npos);
  }
}

BOOST_AUTO_TEST_CASE(a_viscosity_that_depends_on_the_pressure_gives_the_exact_solution) {
  for (const char* coupling : {"newton", "fixed_point"}) {
    Listener listener;
    const Simulation simulation = solved(R"toml(
mesh = { generator = "cvt", cells = [4, 4] }
discretisation = { order = 3 }
exact = { u = ["y^2", "x^2"], p = "x - y", derive_sources = true }
[physics.flow]
plugin = "navier_stokes"
viscosity = "1 + 0.1*p"
boundary = [{ on = "all", velocity = ["y^2", "x^2"] }]
)toml",
                                         {std::string("solver.coupling=") + coupling}, &listener);
    check_mentions(listener.notices, {"depends on the pressure"});
    BOOST_TEST(error_of(simulation, "u", "h1") < 1e-8);
    BOOST_TEST(error_of(simulation, "p", "l2") < 1e-7);
  }
}

BOOST_AUTO_TEST_CASE(the_solution_does_not_depend_on_the_origin_or_the_unit_of_length) {
  const auto errors = [](const std::string& origin, const std::string& size) {
    const Simulation simulation =
        solved(R"toml(
[parameters]
r = "(x - origin)/size"
s = "(y + origin)/size"
[mesh]
generator = "voronoi"
cells = [5, 5]
box = ["origin", "-origin", "origin + size", "size - origin"]
[discretisation]
order = 3
[physics.flow]
plugin = "navier_stokes"
viscosity = "size"
boundary = [{ on = "all", velocity = ["sin(3*s)", "cos(2*r)"] }]
[exact]
u = ["sin(3*s)", "cos(2*r)"]
p = "r*s"
derive_sources = true
)toml",
               {"parameters.origin=" + origin, "parameters.size=" + size});
    return error_of(simulation, "u", "h1");
  };
  const double expected = errors("0", "1");
  check_near(errors("1e5", "1"), expected, 1e-4);
  check_near(errors("0", "1e-6"), expected, 1e-6);
  check_near(errors("0", "1e6"), expected, 1e-6);
}
