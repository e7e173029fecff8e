// Large factors are kept in single precision. That must not show in the results.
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
