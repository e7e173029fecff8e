#include "solvers/linear/gmres.hpp"
#include "solvers/linear/vectors.hpp"

#include <boost/test/unit_test.hpp>

#include <algorithm>
#include <cmath>
#include <functional>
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

BOOST_AUTO_TEST_CASE(gmres_doubts_a_small_residual_under_a_poor_preconditioner) {
  // The preconditioner blows up one mode, and hides another.
  const std::vector<double> eigenvalues{1e4, 1, 0.3, 0.1, 0.03};
  Gmres gmres{[&](std::span<const double> x, std::span<double> y) {
                std::ranges::transform(x, eigenvalues, y.begin(), std::multiplies());
              },
              inner_product,
              0.05 * 1e4,
              20,
              20,
              10};
  std::vector<double> vector = eigenvalues;
  BOOST_TEST(gmres.solve(vector).converged);
  for (const double entry : vector) {
    BOOST_TEST(std::abs(entry - 1) < 0.1);
  }
}
