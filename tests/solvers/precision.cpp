// Large factors are kept in single precision. That must not show in the results.
#include "simulation/default_solver.hpp"
#include "solvers/direct/single_precision.hpp"
#include "tests/support/cases.hpp"

using namespace thermovem;
using namespace thermovem::test;

namespace {

bool has_used(const Simulation& simulation, const std::string& plugin) {
  return std::ranges::count(simulation.solution().plugins(), plugin, &PluginUse::name) > 0;
}

} // namespace

BOOST_AUTO_TEST_CASE(single_precision_gives_the_answer_of_double_precision) {
  // Random Voronoi cells have tiny edges, which make the worst matrices.
  Overrides overrides{"mesh.generator=voronoi", "mesh.cells=[18, 18]", "discretisation.order=2",
                      "parameters.Ra=3e4"};
  const Simulation by_default = solved("heated_cavity", overrides);
  overrides.emplace_back("solver.linear=umfpack");
  const Simulation named = solved("heated_cavity", overrides);
  BOOST_TEST(has_used(by_default, "mumps"));
  BOOST_TEST(!has_used(named, "mumps"));
  check_near(by_default.quantity("Nu"), named.quantity("Nu"), 1e-10);
}

BOOST_AUTO_TEST_CASE(only_factors_that_start_in_single_precision_count_as_half_the_memory) {
  Loader loader({}, [](const std::string&) {});
  DefaultSolver solver(loader, {});
  const auto is_single = [&](int dimension, bool symmetric, double allowed_error, int threads) {
    solver.prepare(dimension);
    const std::unique_ptr<Factorisation> factors = solver.make_factorisation();
    dynamic_cast<TunableFactorisation&>(*factors).tune(allowed_error, threads);
    return starts_in_single(*factors, {{0, 1}, {0}, {1.0}, symmetric, false, {}});
  };
  BOOST_TEST(is_single(2, false, 0.01, 1));
  BOOST_TEST(!is_single(2, false, 0.01, 4)); // UMFPACK's.
  BOOST_TEST(!is_single(2, true, 0.01, 1));  // CHOLMOD's, which are rounded afterwards.
  BOOST_TEST(is_single(3, true, 0.01, 4));
  BOOST_TEST(!is_single(3, true, 0, 1));
}
