#include "spaces/quadrature.hpp"

#include <boost/test/unit_test.hpp>

#include <cmath>

using namespace thermovem;

namespace {

double integral(const LineRule& rule, int power) {
  double sum = 0;
  for (int q = 0; q < rule.size(); ++q) {
    sum += rule.weights[q] * std::pow(rule.points[q], power);
  }
  return sum;
}

/// Of x^i y^j over [x0, x1] x [y0, y1].
double over_box(int i, int j, Point low, Point high) {
  return (std::pow(high.x, i + 1) - std::pow(low.x, i + 1)) / (i + 1) *
         (std::pow(high.y, j + 1) - std::pow(low.y, j + 1)) / (j + 1);
}

double over_polygon(const std::vector<Point>& polygon, int count, int i, int j) {
  std::vector<Position> points;
  std::vector<double> weights;
  polygon_rule(polygon, count, points, weights);
  double sum = 0;
  for (std::size_t q = 0; q < points.size(); ++q) {
    BOOST_REQUIRE(weights[q] > 0);
    sum += weights[q] * std::pow(points[q].x, i) * std::pow(points[q].y, j);
  }
  return sum;
}

} // namespace

BOOST_AUTO_TEST_CASE(line_rules_reach_their_degree) {
  for (int count = 2; count <= most_line_points; ++count) {
    BOOST_TEST(std::abs(integral(gauss_rule(count), 2 * count - 1) * 2 * count - 1) < 1e-13);
    BOOST_TEST(std::abs(integral(lobatto_rule(count), 2 * count - 3) * (2 * count - 2) - 1) <
               1e-13);
  }
}

BOOST_AUTO_TEST_CASE(polygon_rules_reach_their_degree) {
  const std::vector<Point> u_shape{{0, 0}, {3, 0}, {3, 3}, {2, 3}, {2, 1},
                                   {1, 1}, {1, 3}, {0, 3}, {0, 1}};
  const std::vector<Point> trapezium{{0, 0}, {1, 0}, {0.5, 0.5}, {0, 0.5}};
  const std::vector<Point> its_tip{{0, 0.5}, {0.5, 0.5}, {0, 1}};
  for (int count = 2; count <= 9; ++count) {
    for (int i = 0; i <= 2 * count - 2; ++i) {
      const int j = 2 * count - 2 - i;
      const double expected = over_box(i, j, {0, 0}, {3, 3}) - over_box(i, j, {1, 1}, {2, 3});
      BOOST_TEST(std::abs(over_polygon(u_shape, count, i, j) / expected - 1) < 1e-13);
      const double simplex = std::tgamma(i + 1) * std::tgamma(j + 1) / std::tgamma(i + j + 3);
      BOOST_TEST(
          std::abs((over_polygon(trapezium, count, i, j) + over_polygon(its_tip, count, i, j)) /
                       simplex -
                   1) < 1e-13);
    }
  }
}
