#include "framework/formula/antiderivative.hpp"
#include "framework/formula/separation.hpp"
#include "framework/formula/switches.hpp"
#include "tests/framework/formula/fixture.hpp"

#include <boost/test/unit_test.hpp>

#include <algorithm>
#include <numbers>
#include <random>

using namespace thermovem;
using thermovem::test::Formulas;

namespace {

const Variable along_x{Variable::Kind::position, 0, 0};

/// From one x to another, at y = 2.
double integral_of(const std::string& text, double from, double to) {
  Formulas f;
  const auto integral =
      antiderivative(f.graph, f.parse(text), along_x, [](Variable) { return 1.5; });
  BOOST_REQUIRE(integral);
  return f.at(*integral, to, 2) - f.at(*integral, from, 2);
}

std::vector<double> switch_times(const std::string& text, double end) {
  Formulas f;
  f.names["t"] = f.graph.variable({Variable::Kind::time});
  f.names["pi"] = f.graph.constant(std::numbers::pi);
  const Expression formula = f.parse(text);
  const auto switches = switches_of(f.graph, {&formula, 1}, [](Variable) { return 1.5; });
  std::vector<double> times;
  for (double time = 0;;) {
    double next = INFINITY;
    for (const Switch& flip : switches) {
      next = std::min(next, flip.first(time + 1e-11, end));
    }
    if (std::isinf(next)) {
      return times;
    }
    times.push_back(time = next);
  }
}

} // namespace

BOOST_AUTO_TEST_CASE(an_enclosure_holds_every_value_in_its_box) {
  std::mt19937 random(7);
  std::uniform_real_distribution<double> unit(0, 1);
  for (const std::string text :
       {"sin(3*x)*cos(y) - tan(x*y)", "exp(-x^2)/(y - 0.3)", "abs(x)^a + x^17 - y^-18",
        "2^x*cosh(y)", "atan2(y, x) + atan(x) + erf(y)",
        "x > y && x < 1 || y == 0 ? sqrt(x) : log(y)",
        "min(x, y) - max(x, 1) + floor(x)*sign(y) + ceil(y)",
        "asin(x) + acos(y) + tanh(x)*sinh(y)"}) {
    Formulas f;
    const Expression formula = f.parse(text);
    const Encloser encloser(f.graph, formula);
    for (int trial = 0; trial < 200; ++trial) {
      const std::array low{4 * unit(random) - 2, 4 * unit(random) - 2};
      const double width = 3 * std::pow(unit(random), 3);
      const Enclosure found = encloser.over(
          [&](Variable leaf) {
            return leaf.is_uniform() ? Enclosure{1.5, 1.5}
                                     : Enclosure{low[leaf.component], low[leaf.component] + width};
          },
          {});
      for (int sample = 0; sample < 5; ++sample) {
        const double value =
            f.at(formula, low[0] + width * unit(random), low[1] + width * unit(random));
        const double slack = 1e-12 * std::abs(value);
        BOOST_TEST(
            (std::isnan(value) || (value >= found.low - slack && value <= found.high + slack)),
            text << " = " << value << " outside " << found.low << ", " << found.high);
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(separated_terms_add_up_to_the_formula) {
  Formulas f;
  const auto lacks = [&](int axis) {
    return [&f, axis](Expression part) {
      return std::ranges::count(f.graph.variables({&part, 1}), Variable{along_x.kind, 0, axis}) ==
             0;
    };
  };
  const Expression formula =
      f.parse("(x > 0 ? sqrt(x)*(y - x) : -y)/(a*exp(y)*(2 + x)) + (y < 1 ? x : 2)");
  const auto terms = separate(f.graph, formula, lacks(1), lacks(0));
  for (const auto& [factor, function] : terms) {
    BOOST_TEST((lacks(1)(factor) && lacks(0)(function)));
  }
  for (const auto& [x, y] : {std::pair{0.5, 0.3}, {-0.5, 0.3}, {0.7, 1.2}}) {
    BOOST_TEST(std::abs(f.at(recombine(f.graph, terms), x, y) - f.at(formula, x, y)) < 1e-14);
  }
}

BOOST_AUTO_TEST_CASE(antiderivatives_hold_narrow_peaks_and_boxes) {
  const auto close = boost::test_tools::tolerance(1e-9);
  BOOST_TEST(integral_of("1 + x^2", 0, 3) == 12, close);
  BOOST_TEST(integral_of("1 + exp(-((x - 273.15)/1e-3)^2)*1e3", 270, 280) ==
                 10 + std::sqrt(std::numbers::pi),
             close);
  BOOST_TEST(integral_of("x > -40.5 && x < -40.49 ? 1000 : a", -50, 10) == 1.5 * 59.99 + 10, close);
  BOOST_TEST(integral_of("y > 1 ? y*sin(x) + 1 : log(x)", 0, 2) == 4 - 2 * std::cos(2), close);
  BOOST_TEST(integral_of("1 + 1e7/x^3", 250, 500) == 250 + 60, close);
  BOOST_TEST(integral_of("sqrt(x - 200)", 209, 216) == (64 - 27) / 1.5, close);

  Formulas f;
  const auto uniform = [](Variable) { return 1.5; };
  BOOST_TEST(!antiderivative(f.graph, f.parse("exp(x*y)"), along_x, uniform));
  const Expression peak = f.parse("1/(a + x^2)");
  BOOST_TEST(
      (f.graph.spatial_derivative(*antiderivative(f.graph, peak, along_x, uniform), 0) == peak));
}

BOOST_AUTO_TEST_CASE(a_table_follows_its_parameter_and_not_the_order_of_questions) {
  double parameter = 1;
  Formulas f;
  const auto table = [&] {
    return *antiderivative(f.graph, f.parse("a/(1 + x^2)"), along_x,
                           [&](Variable) { return parameter; });
  };
  const Expression upwards = table();
  const Expression downwards = table();
  const std::array first{f.at(upwards, -30), f.at(upwards, 700)};
  BOOST_TEST(f.at(downwards, 700) == first[1]);
  BOOST_TEST(f.at(downwards, -30) == first[0]);
  parameter = 2;
  BOOST_TEST(std::abs(f.at(upwards, 700) - f.at(upwards, 0) - 2 * std::atan(700)) < 1e-12);
}

BOOST_AUTO_TEST_CASE(every_switch_is_found) {
  const auto check = [](const std::string& text, double end, const std::vector<double>& expected) {
    BOOST_TEST(switch_times(text, end) == expected,
               boost::test_tools::tolerance(1e-13) << text << boost::test_tools::per_element());
  };
  check("x < 1 && t > 100 && t <= 100.000001 ? 1 : 0", 1e4, {100, 100.000001});
  check("t - 10*floor(t/10) < a", 25, {1.5, 10, 11.5, 20, 21.5});
  check("sin(pi*t) > 0.5", 3, {1.0 / 6, 5.0 / 6, 13.0 / 6, 17.0 / 6});
  check("sin(t/5) > 0", 40, {5 * std::numbers::pi, 10 * std::numbers::pi});
  check("max(0, 1 - abs(t - 3))", 10, {2, 3, 4});
  check("exp(-t) + (x < t) + max(t, 2*t - t)", 10, {});
}
