// Sources, fluxes and forces that are narrower than the cells.
#include "simulation/checks/data.hpp"
#include "simulation/run.hpp"
#include "tests/support/cases.hpp"

#include <numbers>
#include <random>

using namespace thermovem;
using namespace thermovem::test;

namespace {

/// All the heat leaves at x = 0, and the mean temperature there gives the first moment.
const std::string cooled_plate = R"toml(
parameters = { g = 0 }
mesh = { generator = "voronoi", cells = [5, 5] }
quantities = { out = { heat_flow = "left" }, total = { integral = "g" }, far = { mean = "T", on = "right" } }
physics.heat = { plugin = "heat", conductivity = 1, source = "g", boundary = [{ on = "left", temperature = 0 }] }
)toml";

std::string data_warnings(const Overrides& overrides) {
  const Simulation simulation = load(cooled_plate, overrides);
  check_data(simulation.run().equations());
  std::string texts;
  for (const Warning& warning : simulation.solution().warnings()) {
    texts += warning.text;
  }
  return texts;
}

} // namespace

BOOST_AUTO_TEST_CASE(a_narrow_source_releases_its_heat_where_it_is) {
  std::mt19937 random(3);
  std::uniform_real_distribution<double> unit(0, 1);
  for (int trial = 0; trial < 12; ++trial) {
    const std::string place = std::to_string(0.25 + 0.5 * unit(random));
    const std::string size = std::to_string(std::pow(10, -1.3 - 2 * unit(random)));
    const std::string shape = std::array{"exp(-r2/s^2)/(pi*s^2)", "r2 < s^2 ? 1/(pi*s^2) : 0",
                                         "abs(x - c) < s ? 0.5/s : 0"}[trial % 3];
    BOOST_TEST_INFO_SCOPE(shape << " at " << place << " of " << size);
    const Simulation simulation =
        solved(cooled_plate, {"parameters={r2='(x - c)^2 + (y - 0.6)^2'}", "parameters.c=" + place,
                              "parameters.s=" + size, "parameters.g=" + shape,
                              "discretisation.order=" + std::to_string(1 + trial % 4)});
    check_near(simulation.quantity("out"), -1, 3e-4);
    check_near(simulation.quantity("total"), 1, 3e-4);
    check_near(simulation.quantity("far"), std::stod(place), 3e-4);
  }
}

BOOST_AUTO_TEST_CASE(a_narrow_source_may_multiply_a_function_of_the_field) {
  // The plate conducts so well that T = 2 throughout.
  const Simulation simulation =
      solved(cooled_plate,
             {"physics.heat={plugin='heat', conductivity=1e6, source='abs(x - 0.4) < 0.01 && "
              "abs(y - 0.3) < 0.01 ? T^2 : 0', boundary=[{on='left', temperature=2}]}",
              "quantities.total={integral='x < 0.3 ? T : 0'}"});
  check_near(simulation.quantity("out"), -4 * 4e-4, 3e-4);
  check_near(simulation.quantity("total"), 0.6, 1e-4);
}

BOOST_AUTO_TEST_CASE(a_moving_source_releases_its_power_all_along) {
  const Simulation simulation =
      solved(cooled_plate,
             {"physics.heat.boundary=[]", "time={end=1, step=0.1}", "quantities={level={mean='T'}}",
              "parameters.g=(x - 0.2 - 0.6*t)^2 + (y - 0.5)^2 < 1e-4 ? 1e4 : 0"});
  check_near(simulation.quantity("level"), std::numbers::pi, 1e-4);
}

BOOST_AUTO_TEST_CASE(loads_may_cover_part_of_a_side) {
  const auto with_top = [](const std::string& condition) {
    return solved(
        cooled_plate,
        {"parameters={g=0, strip='x > 0.42 && x < 0.45'}", "physics.heat.conductivity=1e5",
         "physics.heat.boundary=[{on='left', temperature=0}, {on='top', " + condition + "}]",
         "quantities.total={integral='strip*x', on='top'}"});
  };
  const Simulation heated = with_top("heat_flux='1e5*strip'");
  check_near(heated.quantity("out"), -3000, 1e-10);
  check_near(heated.quantity("far"), 0.03 * 0.435, 1e-10);
  check_near(heated.quantity("total"), 0.03 * 0.435, 1e-10);
  check_near(with_top("transfer='strip ? 10 : 0', ambient=2").quantity("out"), -0.6, 1e-5);
  // However strong the transfer is, it cannot take the plate beyond the ambient temperature.
  const double far = with_top("transfer='strip ? 1e12 : 0', ambient=2").quantity("far");
  BOOST_TEST((far > 0 && far < 2.01));
}

BOOST_AUTO_TEST_CASE(narrow_forces_and_tractions_reach_the_walls) {
  const Simulation simulation = solved(R"toml(
mesh = { generator = "quads", cells = [4, 4] }
quantities = { push = { force = ["left", "right", "bottom"] } }
[physics.flow]
plugin = "navier_stokes"
viscosity = 1
inertia = false
force = ["exp(-((x - 0.4)^2 + (y - 0.3)^2)/1e-5)/(pi*1e-5)", 0]
boundary = [{ on = "top", traction = [0, "abs(x - 0.6) < 0.01 ? -100 : 0"] }]
)toml");
  check_near(simulation.quantity("push_x"), 1, 1e-5);
  check_near(simulation.quantity("push_y"), -2, 1e-8);
}

BOOST_AUTO_TEST_CASE(what_cannot_be_integrated_is_reported) {
  const auto says = [](const Overrides& overrides, const std::string& words) {
    BOOST_TEST(data_warnings(overrides).find(words) != std::string::npos, overrides[0]);
  };
  says({"physics.heat.conductivity=abs(x - 0.43) < 1e-3 ? 1e-3 : 1"},
       "conductivity changes within");
  says({"parameters.g=abs(x - 0.43) < 1e-8 ? 1e8 : 0"}, "source is too fine");
  says({"physics.heat.boundary=[{on='all', transfer='x < 0.43 ? 1 : 9', ambient='x < 0.43 ? 5 : "
        "0'}]"},
       "which it multiplies");
  BOOST_TEST(data_warnings({"mesh={generator='triangles', cells=[10, 10]}",
                            "physics.heat.conductivity=x < 0.3 ? 1 + exp(y) : 50",
                            "parameters.g=x^2 + y^2 < 1e-3"}) == "");
}
