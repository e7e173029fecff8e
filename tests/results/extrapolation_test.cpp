#include "app/study/extrapolation.hpp"

#include <boost/test/unit_test.hpp>

#include <algorithm>
#include <functional>
#include <random>
#include <vector>

namespace thermovem::app {
namespace {

Estimate estimate(const std::vector<double>& sizes, const std::function<double(double)>& result) {
  std::vector<double> values(sizes.size());
  std::transform(sizes.begin(), sizes.end(), values.begin(), result);
  return extrapolate(sizes, values);
}

const std::vector<double> halved{0.4, 0.2, 0.1, 0.05};

BOOST_AUTO_TEST_CASE(a_pure_power_is_extrapolated_exactly_on_uneven_sizes) {
  const auto found =
      estimate({0.5, 0.3, 0.11, 0.07}, [](double h) { return 3 - std::pow(h, 1.7); });
  BOOST_TEST(std::abs(found.value - 3) < 1e-11);
  BOOST_TEST(std::abs(found.rate - 1.7) < 1e-9);
  BOOST_TEST(found.remark == "the rate is steady");
}

BOOST_AUTO_TEST_CASE(the_error_covers_the_limit_with_a_second_term_of_either_sign) {
  std::mt19937 random(11);
  std::uniform_real_distribution<double> uniform(-1, 1);
  int claims = 0, misses = 0;
  for (int trial = 0; trial < 2000; ++trial) {
    const double rate = 2.5 + 1.5 * uniform(random);
    const double first = uniform(random), second = 3 * uniform(random);
    const auto found =
        estimate(halved, [&](double h) { return 1 + std::pow(h, rate) * (first + second * h); });
    claims += std::isnan(found.error) ? 0 : 1;
    misses += std::abs(found.value - 1) > found.error ? 1 : 0;
  }
  BOOST_TEST(claims > 1800);
  BOOST_TEST(misses < 40);
}

BOOST_AUTO_TEST_CASE(a_diverging_quantity_gets_no_estimate) {
  BOOST_TEST(std::isnan(estimate(halved, [](double h) { return std::log(h); }).error));
  BOOST_TEST(std::isnan(estimate(halved, [](double h) { return 1 / h; }).error));
}

BOOST_AUTO_TEST_CASE(oscillating_values_are_not_extrapolated) {
  const auto found = extrapolate(halved, std::vector{1.4, 0.9, 1.03, 0.99});
  BOOST_TEST(found.value == 0.99);
  BOOST_TEST(found.error >= 0.04);
  BOOST_TEST(found.remark.find("oscillate") != std::string::npos);
}

BOOST_AUTO_TEST_CASE(meshes_in_the_wrong_order_get_no_estimate) {
  BOOST_TEST(std::isnan(estimate({0.1, 0.2, 0.4}, [](double h) { return h * h; }).error));
}

} // namespace
} // namespace thermovem::app
