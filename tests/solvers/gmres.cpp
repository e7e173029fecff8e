#include "solvers/linear/gmres.hpp"
#include "solvers/linear/vectors.hpp"

#include <boost/test/unit_test.hpp>

#include <cmath>
#include <vector>

using namespace thermovem;

namespace {

/// diagonal x + 0.3 (x shifted cyclically)
Gmres shifted(double diagonal, int limit) {
  return {[=](std::span<const double> x, std::span<double> y) {
            for (std::size_t i = 0; i < x.size(); ++i) {
              y[i] = diagonal * x[i] + 0.3 * x[(i + 1) % x.size()];
            }
          },
          inner_product, 1e-10, limit};
}

} // namespace

BOOST_AUTO_TEST_CASE(gmres_sums_a_geometric_series) {
  std::vector<double> vector(60);
  vector[59] = 1;
  BOOST_TEST(shifted(1, 40).solve(vector).converged);
  for (int i = 0; i < 20; ++i) {
    BOOST_TEST(std::abs(vector[59 - i] - std::pow(-0.3, i)) < 1e-10);
  }
}

BOOST_AUTO_TEST_CASE(gmres_gives_up_early_when_it_is_too_slow) {
  std::vector<double> vector(60);
  vector[0] = 1;
  const Gmres::Result result = shifted(0.3, 40).solve(vector);
  BOOST_TEST(!result.converged);
  BOOST_TEST(result.iterations == 3);
}
