// What enters a domain leaves it or is stored, to round-off, however coarse the mesh.
#include "tests/support/cases.hpp"

#include <numbers>
#include <random>

using namespace thermovem;
using namespace thermovem::test;

namespace {

/// Water in SI units, heated through one wall at 2000 W per metre of depth.
const std::string heated_duct = R"toml(
mesh = { generator = "voronoi", box = [0, 0, 0.1, 0.01], cells = [10, 3] }
solver = { tolerance = 1e-12 }
[physics.flow]
plugin = "navier_stokes"
density = 1000
viscosity = 0.01
boundary = [{ on = "left", velocity = ["0.01*sin(pi*y/0.01)", 0] }, { on = "right", outflow = true }]
[physics.heat]
plugin = "heat"
conductivity = 0.6
capacity = 4e6
velocity = "u"
boundary = [{ on = "left", inflow_temperature = 300 }, { on = "bottom", heat_flux = 2e4 }]
[quantities]
Q = { flow_rate = "right" }
out = { bulk = "T", on = "right" }
entering = { bulk = "T", on = "left" }
in = { heat_flow = "left" }
)toml";

const std::string closed_box = R"toml(
mesh = { generator = "cvt", cells = [4, 4] }
time = { end = 1, step = 0.25 }
solver = { tolerance = 1e-12 }
initial = { T = 0 }
[physics.heat]
plugin = "heat"
conductivity = 1
boundary = [{ on = "left", heat_flux = 3 }]
)toml";

double relative_imbalance(const Simulation& simulation, const std::string& field) {
  double largest = 0;
  const Named<double>& terms = entry(simulation.solution().summary().balances, field);
  for (const auto& [name, term] : terms) {
    largest = std::max(largest, std::abs(term));
  }
  return std::abs(entry(terms, "imbalance")) / largest;
}

} // namespace

BOOST_AUTO_TEST_CASE(the_flow_carries_away_the_heat_on_any_mesh_and_order) {
  std::mt19937 random(7);
  for (const std::string family : {"quads", "triangles", "cvt", "voronoi"}) {
    for (const int order : {1, 2, 3}) {
      const Simulation duct = solved(
          heated_duct, {"mesh.generator=" + family, "mesh.seed=" + std::to_string(random() % 100),
                        "discretisation.order=" + std::to_string(order),
                        order == 3 ? "physics.heat.supg=false" : "physics.heat.supg=true"});
      BOOST_TEST(relative_imbalance(duct, "T") < 1e-9, family << ", order " << order);
      check_near(4e6 * duct.quantity("Q") * (duct.quantity("out") - duct.quantity("entering")),
                 2000 + duct.quantity("in"), 1e-9);
    }
  }
}

BOOST_AUTO_TEST_CASE(a_capacity_that_varies_with_temperature_conserves_its_integral) {
  const Simulation duct =
      solved(heated_duct, {"physics.heat.capacity=4e6 + 1e5*(T - 300)",
                           "parameters.H=4e6*(T - 300) + 5e4*(T - 300)^2", "quantities.out.bulk=H",
                           "quantities.entering.bulk=H", "discretisation.order=4"});
  BOOST_TEST(relative_imbalance(duct, "T") < 1e-9);
  check_near(duct.quantity("Q") * (duct.quantity("out") - duct.quantity("entering")),
             2000 + duct.quantity("in"), 1e-3);
}

BOOST_AUTO_TEST_CASE(long_steps_store_all_the_heat_that_enters) {
  for (const auto& [setting, stored] : {std::pair{"physics.heat.capacity=2", "2*T"},
                                        {"physics.heat.capacity=1 + T^2", "T + T^3/3"},
                                        {"physics.heat.enthalpy=T + tanh(2*T)", "T + tanh(2*T)"}}) {
    const Simulation box =
        solved(closed_box, {setting, std::string("quantities.H={integral='") + stored + "'}"});
    check_near(box.quantity("H"), 3, 1e-5);
    BOOST_TEST(relative_imbalance(box, "T") < 1e-9);
  }
}

BOOST_AUTO_TEST_CASE(a_step_does_not_pass_over_a_latent_heat) {
  // The source gives 10 in all. The melting at T = 1 takes 5, and the rest warms the box.
  const Simulation box = solved(closed_box, {"physics.heat.boundary=[]", "physics.heat.source=10",
                                             "physics.heat.enthalpy=T + 2.5*tanh((T - 1)/0.1)"});
  check_near(box.probe("T", {0.5, 0.5}), 5, 1e-7);
}

BOOST_AUTO_TEST_CASE(the_unit_of_temperature_does_not_matter) {
  const double in_kelvin = solved(heated_duct).probe("T", {0.05, 0.002});
  const Simulation in_celsius =
      solved(heated_duct, {"physics.heat.boundary[0].inflow_temperature=26.85"});
  check_near(in_celsius.probe("T", {0.05, 0.002}) + 273.15, in_kelvin, 1e-10);
}

BOOST_AUTO_TEST_CASE(the_time_integral_of_a_heat_flow_is_the_heat_stored_also_after_a_restart) {
  Overrides warmed{"physics.heat.capacity=2",
                   "physics.heat.boundary=[{on='left', transfer=3, ambient='1 + t'}]",
                   "quantities={q={heat_flow='left'}, H={integral='2*T'},"
                   "E={time_integral='q'}, square={time_integral='2*t'}}"};
  const Simulation box = solved(closed_box, warmed);
  check_near(box.quantity("E"), box.quantity("H"), 1e-9);
  check_near(box.quantity("square"), 1, 1e-12);

  Scratch scratch;
  warmed.emplace_back("time.end=2");
  Simulation later = load(closed_box, warmed);
  later.restart(scratch.write("state.tvs", box.solution().state()));
  later.solve();
  check_near(later.quantity("E"), later.quantity("H"), 1e-9);
  check_refused(closed_box,
                {"physics.heat.capacity=2", "quantities={a={time_integral='1'},"
                                            "b={time_integral='a'}}"},
                {"quantities.b", "integrate another"});
}

BOOST_AUTO_TEST_CASE(a_narrow_ring_of_heat_is_integrated_round_the_axis) {
  // By Pappus's rule the source gives 2 pi 0.4 in all.
  const Simulation ring =
      solved(closed_box, {"mesh.axis=x", "physics.heat.capacity=1", "physics.heat.boundary=[]",
                          "physics.heat.source=exp(-((x - 0.3)^2 + (y - 0.4)^2)/1e-4)/(pi*1e-4)",
                          "quantities.H={integral='T'}"});
  check_near(ring.quantity("H"), 0.8 * std::numbers::pi, 1e-5);
}
