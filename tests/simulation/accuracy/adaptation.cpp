#include "tests/support/cases.hpp"

#include <thermovem/accuracy.hpp>
#include <thermovem/files.hpp>

using namespace thermovem;
using namespace thermovem::test;

namespace {

/// One of the problems of bench/accuracy, whose quantity known_NAME is the true value of NAME.
std::string problem(const std::string& name) {
  return read_bytes(source_path("bench/accuracy/" + name + ".toml"));
}

std::string warnings_of(const Simulation& simulation) {
  std::string text;
  for (const Warning& warning : simulation.solution().warnings()) {
    text += warning.kind + ": " + warning.text + "\n";
  }
  return text;
}

double estimate_of(const Simulation& simulation, const std::string& name) {
  return entry(accuracy_of(simulation.solution()).estimates, name);
}

double true_error(const Simulation& simulation, const std::string& name) {
  return std::abs(simulation.quantity(name) - simulation.quantity("known_" + name));
}

void check_reached(const Simulation& simulation, double tolerance) {
  const Accuracy& accuracy = accuracy_of(simulation.solution());
  BOOST_TEST(accuracy.reached);
  BOOST_TEST(accuracy.rounds.size() > 1);
  BOOST_TEST(warnings_of(simulation) == "");
  for (const std::string& name : accuracy.targets) {
    BOOST_TEST(true_error(simulation, name) <= estimate_of(simulation, name));
    BOOST_TEST(estimate_of(simulation, name) <= tolerance * std::abs(simulation.quantity(name)));
  }
}

} // namespace

BOOST_AUTO_TEST_CASE(estimates_hold_and_are_within_a_factor_of_ten) {
  for (const auto& [name, quantity] : {std::pair{"corner", "energy"},
                                       {"checkerboard", "flow"},
                                       {"reaction_layers", "mean"},
                                       {"shell", "flow"},
                                       {"hidden_jump", "flow"}}) {
    BOOST_TEST_CONTEXT(name) {
      const Simulation simulation = solved(problem(name), {"accuracy={estimate=true}"});
      BOOST_TEST(simulation.quantity(quantity) ==
                 solved(problem(name), {"accuracy={}"}).quantity(quantity));
      BOOST_TEST(estimate_of(simulation, quantity) >= true_error(simulation, quantity));
      BOOST_TEST(estimate_of(simulation, quantity) <= 10 * true_error(simulation, quantity));
    }
  }
}

BOOST_AUTO_TEST_CASE(the_highest_order_has_an_estimate) {
  const Simulation simulation =
      solved(problem("kovasznay"),
             {"accuracy={estimate=true}", "discretisation.order=8", "mesh.cells=[2, 2]"});
  BOOST_TEST(true_error(simulation, "speed") <= estimate_of(simulation, "speed"));
  BOOST_TEST(estimate_of(simulation, "speed") < 1e-3);
}

BOOST_AUTO_TEST_CASE(a_tolerance_is_met_at_corners_and_curves_and_across_periodic_sides) {
  for (const auto& [name, tolerance] : {std::pair{"corner", "1e-5"},
                                        {"couette", "1e-7"},
                                        {"kovasznay", "1e-4"},
                                        {"cube", "3e-3"}}) {
    BOOST_TEST_CONTEXT(name) {
      check_reached(solved(problem(name), {std::string("accuracy.tolerance=") + tolerance}),
                    std::stod(tolerance));
    }
  }
}

BOOST_AUTO_TEST_CASE(an_adapted_run_can_be_changed_and_differentiated) {
  Simulation simulation =
      load(problem("outflow_layer"),
           {"parameters.Pe=30", "accuracy.tolerance=1e-5", "sensitivities.parameters=['Pe']"});
  const Solution& solution = simulation.solution();
  simulation.solve();
  check_reached(simulation, 1e-5);
  BOOST_TEST(solution.mesh().cell_count() == accuracy_of(solution).rounds.back().cells);
  check_near(simulation.probe("T", {0.95, 0.5}), std::exp(-1.5), 1e-3);
  check_near(entry(entry(accuracy_of(solution).sensitivities, "square"), "Pe"), -0.5 / 900, 1e-3);
  simulation.set_parameter("Pe", 40);
  simulation.solve();
  check_reached(simulation, 1e-5);
}

BOOST_AUTO_TEST_CASE(the_limit_of_unknowns_leaves_a_result_and_a_warning) {
  const Simulation simulation = solved(problem("corner"), {"accuracy.max_unknowns=1200"});
  BOOST_TEST(!accuracy_of(simulation.solution()).reached);
  BOOST_TEST(entry(simulation.solution().summary().unknowns, "heat") <= 1200);
  BOOST_TEST(true_error(simulation, "energy") <= estimate_of(simulation, "energy"));
  check_mentions(warnings_of(simulation), {"unresolved", "energy", "max_unknowns = 1200"});
}

BOOST_AUTO_TEST_CASE(a_quantity_without_a_limit_is_reported_as_such) {
  const Simulation jump =
      solved(problem("hot_spot"),
             {"physics.heat.boundary=[{on='all', temperature=0}, {on='top', temperature=1}]",
              "quantities={flow={heat_flow='top'}}", "accuracy={tolerance=1e-4}"});
  BOOST_TEST(std::isinf(estimate_of(jump, "flow")));
  check_mentions(warnings_of(jump), {"corner", "flow has no limit"});

  const Simulation peak = solved(problem("crack"), {"quantities={peak={max='ddy(T)', on='cold'}}",
                                                    "accuracy={estimate=true}"});
  BOOST_TEST(std::isinf(estimate_of(peak, "peak")));
  check_mentions(warnings_of(peak), {"peak seems to have no limit"});
}

BOOST_AUTO_TEST_CASE(a_value_of_zero_ends_the_rounds) {
  const Simulation simulation =
      solved(problem("hot_spot"),
             {"quantities={moment={integral='(x - 0.5)*T'}}", "accuracy={tolerance=1e-3}"});
  BOOST_TEST(std::abs(simulation.quantity("moment")) <= estimate_of(simulation, "moment"));
  check_mentions(warnings_of(simulation), {"moment is zero to within"});

  // A fluid that starts with some motion comes to rest only to round-off.
  const Simulation rest = solved(
      problem("cavity"), {"physics.flow.force=[0, '1e3*y']", "initial.u=['y*(1 - y)', 0]",
                          "quantities={stir={integral='u_y^2'}}", "accuracy={tolerance=1e-6}"});
  BOOST_TEST(accuracy_of(rest.solution()).rounds.size() == 1);
  check_mentions(warnings_of(rest), {"stir is zero to within"});
}

BOOST_AUTO_TEST_CASE(a_polygon_for_a_circle_is_beyond_the_estimate) {
  const Simulation simulation =
      solved(problem("shell"), {"mesh.curved=false", "mesh.size=0.3", "accuracy={estimate=true}",
                                "discretisation.order=3"});
  BOOST_TEST(true_error(simulation, "flow") > estimate_of(simulation, "flow"));
  check_mentions(warnings_of(simulation), {"leave out the error of the geometry"});
}

BOOST_AUTO_TEST_CASE(so_is_a_condition_that_cuts_through_cells) {
  const Simulation simulation =
      solved(problem("checkerboard"),
             {"accuracy={estimate=true}", "mesh.regions.disc=x^2 + y^2 < 0.4",
              "mesh.boundaries={strip='y == 0 && x < 0.3', half='y == 1 && x < 0.5'}"});
  const std::string warnings = warnings_of(simulation);
  check_mentions(warnings, {"mesh.regions.disc", "mesh.boundaries.strip"});
  BOOST_TEST(
      (warnings.find("half") == std::string::npos && warnings.find("black") == std::string::npos));
}

BOOST_AUTO_TEST_CASE(a_mesh_that_is_too_coarse_to_converge_is_split) {
  Overrides overrides{"mesh.cells=[4, 4]", "parameters.Ra=3e6", "solver.max_iterations=40"};

  overrides.emplace_back("accuracy={}");
  BOOST_CHECK_THROW(solved(problem("cavity"), overrides), NotConverged);
  overrides.back() = "accuracy.tolerance=0.5";
  Listener listener;
  const Simulation simulation = solved(problem("cavity"), overrides, &listener);
  check_mentions(listener.notices, {"every cell is split", "round 1"});
  BOOST_TEST(accuracy_of(simulation.solution()).reached);
}

BOOST_AUTO_TEST_CASE(mistakes_in_the_table_are_refused) {
  const std::string text = problem("cube");
  check_refused(text, {"accuracy.tolerance=0"}, {"accuracy.tolerance"});
  check_refused(text, {"accuracy.quantities=['meen']"}, {"accuracy.quantities", "'mean'"});
  check_refused(text, {"accuracy={estimate=true, max_unknowns=10}"}, {"add accuracy.tolerance"});
  check_refused(text, {"accuracy.estimate=false"}, {"remove one"});
  check_refused(text, {"quantities={}", "accuracy={estimate=true}"}, {"no quantity"});
  check_refused(text, {"time={end=1, step=1}"}, {"steady"});
}

BOOST_AUTO_TEST_CASE(a_physics_from_outside_needs_no_code_for_it) {
  Simulation simulation(
      source_path("examples/species.toml"),
      {{"mesh.cells=[3, 3]", "parameters.s=1", "laws.k.coefficients=[0, 0.5, '0.5*s']",
        "quantities={left={integral='a'}, known_left='log(2)'}",
        "accuracy={tolerance=1e-7, quantities=['left']}", "sensitivities.parameters=['s']"},
       {build_path("tests/species")},
       1});
  simulation.solve();
  check_reached(simulation, 1e-7);
  const double derivative =
      entry(entry(accuracy_of(simulation.solution()).sensitivities, "left"), "s");
  std::array<double, 2> beside{};
  for (const int side : {0, 1}) {
    simulation.set_parameter("s", 0.99 + 0.02 * side);
    simulation.solve();
    beside[side] = simulation.quantity("left");
  }
  check_near(derivative, (beside[1] - beside[0]) / 0.02, 1e-4);
}
