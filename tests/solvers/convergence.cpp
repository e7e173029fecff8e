// The paper's two tests.
#include "tests/support/cases.hpp"

#include <tuple>

using namespace thermovem;
using namespace thermovem::test;

namespace {

std::string cells(int n) {
  return "mesh.cells=[" + std::to_string(n) + "," + std::to_string(n) + "]";
}

} // namespace

BOOST_AUTO_TEST_CASE(errors_fall_at_the_optimal_rates_on_the_four_families) {
  for (const std::string family : {"quads", "triangles", "cvt", "voronoi"}) {
    for (const int order : {2, 3}) {
      // The constant of a random mesh is random too, so the rate is a mean over several.
      const int seeds = family == "voronoi" ? 3 : 1;
      const int coarse = 24;
      const int fine = 96;
      std::map<std::pair<std::string, std::string>, double> rates;
      for (int seed = 1; seed <= seeds; ++seed) {
        for (const int n : {coarse, fine}) {
          const Simulation simulation =
              solved("paper_test1",
                     {"mesh.generator=" + family, cells(n), "mesh.seed=" + std::to_string(seed),
                      family == "quads" || family == "triangles" ? "mesh.distortion=0.25"
                                                                 : "mesh.distortion=0",
                      "solver.tolerance=1e-10", "discretisation.order=" + std::to_string(order)});
          BOOST_TEST(simulation.solution().summary().divergence < 1e-11);
          for (const auto& [field, norms] : simulation.solution().summary().errors) {
            for (const auto& [norm, error] : norms) {
              rates[{field, norm}] +=
                  (n == coarse ? 1 : -1) * std::log(error) / std::log(1.0 * fine / coarse) / seeds;
            }
          }
        }
      }
      BOOST_TEST(rates.size() == 5U);
      for (const auto& [of, rate] : rates) {
        const int expected = of.second == "l2" && of.first != "p" ? order + 1 : order;
        BOOST_TEST(rate > expected - 0.15, family << ", order " << order << ", " << of.first << " "
                                                  << of.second << ": " << rate);
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(order_1_converges_and_keeps_its_divergence_at_round_off) {
  for (const std::string family : {"quads", "triangles", "cvt"}) {
    const auto on = [&](int n) {
      return solved("paper_test1",
                    {"mesh.generator=" + family, cells(n), "discretisation.order=1"});
    };
    const Simulation coarse = on(24);
    const Simulation fine = on(48);
    BOOST_TEST(fine.solution().summary().divergence < 1e-11);
    for (const auto& [field, norm, expected] : {std::tuple{"u", "h1", 1},
                                                {"u", "l2", 2},
                                                {"T", "h1", 1},
                                                {"T", "l2", 2},
                                                {"p", "l2", 1}}) {
      const double rate = std::log2(error_of(coarse, field, norm) / error_of(fine, field, norm));
      BOOST_TEST(rate > expected - 0.15, family << ", " << field << " " << norm << ": " << rate);
    }
  }
}

BOOST_AUTO_TEST_CASE(the_counts_are_those_of_the_papers_first_table) {
  for (const auto& [n, heat, flow] :
       {std::array{4, 49, 147}, {8, 225, 643}, {16, 961, 2691}, {32, 3969, 11011}}) {
    const Simulation simulation =
        solved("paper_test1", {cells(n), "solver.fixed_point.anderson=0"});
    const Summary& summary = simulation.solution().summary();
    BOOST_TEST(entry(summary.unknowns, "heat") == heat);
    BOOST_TEST(entry(summary.unknowns, "flow") == flow);
    BOOST_TEST(summary.iterations <= 7);
  }
}

// The values are those of an independent implementation of the method, on the same mesh.
BOOST_AUTO_TEST_CASE(the_errors_on_concave_cells_match_another_program) {
  const std::array<std::array<double, 5>, 2> expected{
      {{0.00388971, 0.000220662, 0.106194, 0.0250811, 0.0580804},
       {0.00156913, 6.24689e-05, 0.0172405, 0.00303229, 0.0127139}}};
  for (const int order : {2, 3}) {
    const Simulation simulation =
        solved("paper_test1", {"mesh={file='" + source_path("tests/solvers/concave.off") + "'}",
                               "discretisation.order=" + std::to_string(order)});
    const auto& [u_h1, u_l2, t_h1, t_l2, p_l2] = expected[order - 2];
    check_near(error_of(simulation, "u", "h1"), u_h1, 0.01);
    check_near(error_of(simulation, "u", "l2"), u_l2, 0.01);
    check_near(error_of(simulation, "T", "h1"), t_h1, 0.01);
    check_near(error_of(simulation, "T", "l2"), t_l2, 0.01);
    check_near(error_of(simulation, "p", "l2"), p_l2, 0.01);
  }
}

BOOST_AUTO_TEST_CASE(a_passive_scalar_stays_uniform_and_every_cut_carries_the_same_flow) {
  const Simulation simulation =
      solved("paper_test2",
             {"mesh.regions={upstream='x < 1 + 0.3*y', downstream='x > 3'}",
              "mesh.boundaries={first='x > 0.9 && x < 1.8 && y > 0 && y < 2'}",
              "quantities={cut={flow_rate='first', region='upstream'}, out={flow_rate='outlet'},"
              "worst={max='abs(ddx(u_x) + ddy(u_y))'}}"});
  for (const double extreme : entry(simulation.solution().summary().ranges, "T")) {
    check_near(extreme, 1, 3e-8);
  }
  check_near(simulation.quantity("cut"), 2.0 / 3, 1e-12);
  check_near(simulation.quantity("out"), 2.0 / 3, 1e-12);
  BOOST_TEST(simulation.quantity("worst") < 1e-11);
}

BOOST_AUTO_TEST_CASE(derived_sources_give_the_errors_of_those_derived_by_hand) {
  const Simulation by_hand = solved("paper_test1");
  const Simulation derived =
      solved("paper_test1",
             {"physics.heat.source=0", "physics.flow.force=[0,0]", "exact.derive_sources=true"});
  for (const char* field : {"u", "T", "p"}) {
    check_near(error_of(derived, field, "l2"), error_of(by_hand, field, "l2"), 1e-5);
  }
}
