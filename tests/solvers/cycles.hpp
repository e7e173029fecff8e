// Small cases in three dimensions, on which the iterative methods are compared with the direct one.
#pragma once

#include "simulation/run.hpp"
#include "tests/support/cases.hpp"

#include <cmath>
#include <string>
#include <vector>

namespace thermovem::test {

inline const std::string stirred_box = R"toml(
[mesh]
generator = "hexes"
cells = [3, 3, 3]
[physics.flow]
plugin = "navier_stokes"
inertia = false
viscosity = 1
force = ["y*z", "sin(3*x)", "x*y*y"]
)toml";

/// With an inlet, an outlet, a slip wall, buoyancy and a viscosity that follows the temperature.
inline const std::string heated_duct = R"toml(
[mesh]
generator = "hexes"
cells = [3, 2, 2]
[physics.flow]
plugin = "navier_stokes"
viscosity = "0.2*exp(-T)"
force = [0, "T", 0]
boundary = [
  { on = "left", velocity = ["4*y*(1 - y)*z*(2 - z)", 0, 0] },
  { on = "right", outflow = true },
  { on = "front", slip = true },
]
[physics.heat]
plugin = "heat"
conductivity = 0.1
velocity = "u"
source = "y"
boundary = [{ on = "left", temperature = 0 }]
)toml";

inline const std::string layer_at_rest = R"toml(
[mesh]
generator = "hexes"
cells = [2, 2, 2]
[physics.flow]
plugin = "navier_stokes"
viscosity = 1
force = [0, "1000*T", 0]
[physics.heat]
plugin = "heat"
conductivity = 1
velocity = "u"
boundary = [{ on = "bottom", temperature = 1 }, { on = "top", temperature = 0 }]
)toml";

/// A ball that the cells do not follow. The pressure in it has the error of the velocity times the
/// contrast, so the velocity needs more digits than usual.
inline const Overrides stiff_ball{
    "mesh.cells=[6, 6, 6]", "solver.tolerance=1e-10",
    "physics.flow.viscosity='(x - 0.45)^2 + (y - 0.5)^2 + (z - 0.55)^2 < 0.07 ? 1e5 : 1'"};

inline long iterations_of(const Simulation& simulation) {
  return simulation.run().monitor().linear_iterations;
}

/// The largest difference in any degree of freedom, the pressure's too, over the largest value.
inline double difference(const Simulation& one, const Simulation& other) {
  const std::vector<double>& values = one.run().equations().values;
  double largest = 0;
  double worst = 0;
  for (std::size_t i = 0; i < values.size(); ++i) {
    largest = std::max(largest, std::abs(values[i]));
    worst = std::max(worst, std::abs(values[i] - other.run().equations().values[i]));
  }
  return worst / largest;
}

/// Returns the simulation that the method has solved.
inline Simulation check_against_direct(const std::string& method, const std::string& text,
                                       Overrides overrides) {
  overrides.emplace_back("solver.linear_method=direct");
  const Simulation direct = solved(text, overrides);
  overrides.back() = method;
  Simulation cycled = solved(text, overrides);
  BOOST_TEST(difference(direct, cycled) < 1e-7);
  return cycled;
}

} // namespace thermovem::test
