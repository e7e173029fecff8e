// The Karhunen-Loeve expansion against the covariance that it stands for.
#include "simulation/uncertainty/random_field.hpp"

#include "simulation/run.hpp"
#include "tests/support/cases.hpp"

#include <numeric>
#include <random>

using namespace thermovem;
using namespace thermovem::test;
using namespace thermovem::uncertainty;

namespace {

Simulation on_mesh(const std::string& mesh) {
  return load("mesh = " + mesh + "\n[physics.heat]\nplugin = 'heat'\nconductivity = 1\n" +
              "boundary = [{ on = 'all', temperature = 0 }]\n");
}

/// By term: its value at a point, or its derivative along an axis.
std::vector<double> terms_at(RandomField& field, Position at, int by = -1) {
  const std::array<const double*, 3> inputs{&at.x, &at.y, &at.z};
  std::vector<double> values(field.factors.size());
  for (std::size_t term = 0; term < values.size(); ++term) {
    field.factors[term] = 1;
    if (by < 0) {
      field.evaluate(inputs.data(), 1, &values[term]);
    } else {
      field.differentiate(inputs.data(), 1, by, &values[term]);
    }
    field.factors[term] = 0;
  }
  return values;
}

double product(const std::vector<double>& a, const std::vector<double>& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

} // namespace

BOOST_AUTO_TEST_CASE(the_terms_add_up_to_the_covariance_and_to_its_derivative) {
  std::mt19937 generator(7);
  for (const auto& [mesh, length] :
       {std::pair{"{ generator = 'voronoi', cells = [4, 4], box = [5e3, 0, 5.003e3, 1] }", 0.6},
        std::pair{"{ generator = 'tets', cells = [1, 1, 1], box = [0, 0, 0, 2e-3, 1e-3, 1e-3] }",
                  1e-3}}) {
    const Simulation simulation = on_mesh(mesh);
    const AnyMesh& cells = simulation.run().any_mesh();
    RandomField field(cells, length, 0.999999, 2000);
    BOOST_TEST(field.kept_variance() >= 0.999999);
    BOOST_TEST(field.kept_variance() < 1 + 1e-7);
    BOOST_TEST(std::ranges::is_sorted(field.shares(), std::greater()));
    for (int trial = 0; trial < 6; ++trial) {
      const Position a = cells.vertex(int(generator() % cells.vertex_count()));
      const Position b = 0.7 * a + 0.3 * cells.vertex(int(generator() % cells.vertex_count()));
      const double covariance = std::exp(-dot(a - b, a - b) / (length * length));
      BOOST_TEST(std::abs(product(terms_at(field, a), terms_at(field, b)) - covariance) < 1e-4);
      const double slope = product(terms_at(field, a), terms_at(field, b, 0));
      BOOST_TEST(std::abs(slope * length - 2 * (a.x - b.x) / length * covariance) < 1e-3);
    }
  }
}

BOOST_AUTO_TEST_CASE(the_kept_variance_is_that_of_the_terms) {
  const Simulation simulation = on_mesh("{ generator = 'quads', cells = [12, 12] }");
  const RandomField field(simulation.run().any_mesh(), 0.2, 0.999, 10);
  BOOST_TEST(field.shares().size() == 10);
  check_near(field.kept_variance(),
             std::accumulate(field.shares().begin(), field.shares().end(), 0.0), 1e-3);
  BOOST_TEST(field.kept_variance() < 0.7);
}
