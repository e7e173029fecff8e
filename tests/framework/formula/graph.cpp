#include "tests/framework/formula/fixture.hpp"
#include "tests/support/support.hpp"

#include <boost/test/unit_test.hpp>

#include <cmath>
#include <random>

using namespace thermovem;
using namespace thermovem::test;
using boost::test_tools::tolerance;

namespace {

/// A random formula that is smooth and moderate on the unit square.
std::string random_formula(std::mt19937& random, int depth) {
  static const std::vector<std::string> leaves{"x", "y", "a", "0.7"};
  static const std::vector<std::string> forms{"(@ + @)",
                                              "(@ - @)",
                                              "(@*@)",
                                              "(@/(2 + @^2))",
                                              "(-@)",
                                              "sin(@)",
                                              "cos(@)",
                                              "tan(sin(@))",
                                              "asin(sin(@)/2)",
                                              "acos(cos(@)/2)",
                                              "atan(@)",
                                              "atan2(@, 2 + sin(@))",
                                              "sinh(sin(@))",
                                              "cosh(sin(@))",
                                              "tanh(@)",
                                              "exp(sin(@))",
                                              "log(1 + @^2)",
                                              "log10(1 + @^2)",
                                              "log2(1 + @^2)",
                                              "sqrt(1 + @^2)",
                                              "erf(@)",
                                              "((2 + sin(@))^cos(@))",
                                              "((1 + @^2)^-2)",
                                              "abs(sin(@) - 2)",
                                              "min(sin(@), 2 + @^2)",
                                              "max(sin(@), 2 + cos(@)/2)",
                                              "if(x < 2, @, @)"};
  if (depth == 0) {
    return leaves[random() % leaves.size()];
  }
  std::string text;
  for (const char letter : forms[random() % forms.size()]) {
    text += letter == '@' ? random_formula(random, depth - 1) : std::string(1, letter);
  }
  return text;
}

/// x^3, for x from 0 to 1.
struct Cube : ExternalFunction {
  static double checked(double x) { return x >= 0 && x <= 1 ? x : throw OutOfRange("outside"); }

  void evaluate(const double* const* inputs, int count, double* values) const override {
    for (int i = 0; i < count; ++i) {
      values[i] = std::pow(checked(inputs[0][i]), 3);
    }
  }
  void differentiate(const double* const* inputs, int count, int /*by*/,
                     double* slopes) const override {
    for (int i = 0; i < count; ++i) {
      slopes[i] = 3 * std::pow(checked(inputs[0][i]), 2);
    }
  }
};

struct WithLaw : Formulas {
  Cube cube;
  WithLaw() { names["law"] = graph.call(cube, {&names["x"], 1}); }
};

} // namespace

BOOST_FIXTURE_TEST_SUITE(graph_of_operations, WithLaw)

BOOST_AUTO_TEST_CASE(derivatives_match_differences_and_programs_match_evaluation) {
  std::mt19937 random(2);
  std::uniform_real_distribution<double> unit(0, 1);
  for (int trial = 0; trial < 400; ++trial) {
    const std::string text = random_formula(random, 4);
    const Expression f = parse(text);
    const double x = unit(random);
    const double y = 1 - x;
    const double h = 1e-6;
    const Expression by_x = graph.spatial_derivative(f, 0);
    const Expression by_y = graph.spatial_derivative(f, 1);
    BOOST_TEST_CONTEXT(text) {
      BOOST_TEST(std::abs(at(by_x, x, y) - (at(f, x + h, y) - at(f, x - h, y)) / (2 * h)) < 1e-7);
      BOOST_TEST(std::abs(at(by_y, x, y) - (at(f, x, y + h) - at(f, x, y - h)) / (2 * h)) < 1e-7);
      BOOST_TEST(std::abs(run(by_x, {x})[0] - at(by_x, x, y)) < 1e-12);
    }
  }
}

BOOST_AUTO_TEST_CASE(derivatives_are_finite_at_zero) {
  for (const std::string text : {"sqrt(x^2 + y^2)", "x^0.3", "x^a", "x^(a - 1)", "abs(x)",
                                 "(x^2)^(1 + x)", "atan2(y, x)", "if(x > 0, log(x), 1)"}) {
    BOOST_TEST(at(graph.spatial_derivative(parse(text), 0), 0, 0) == 0, text);
  }
  BOOST_TEST(at("ddx(x^(a - 0.5))", 0) == 1);
}

BOOST_AUTO_TEST_CASE(fields_differentiate_into_their_gradients) {
  const auto field = [&](Derivative taken) {
    return graph.variable({Variable::Kind::field, 0, 0, taken});
  };
  BOOST_TEST((parse("ddx(ddy(T))") == field(Derivative::xy)));
  BOOST_TEST((parse("diffusion(1, T)") == graph.add(field(Derivative::xx), field(Derivative::yy))));
  // div((1 + x) grad(x^2 y^2)) = (2 + 4x) y^2 + 2 (1 + x) x^2
  BOOST_TEST(at("diffusion(1 + x, x^2*y^2)", 2, 3) == 114);
}

BOOST_AUTO_TEST_CASE(equal_formulas_are_one_node_and_trivial_ones_vanish) {
  BOOST_TEST((parse("sin(x*y) + a") == parse("a + sin(y*x)")));
  BOOST_TEST((parse("1*x + 0*T + if(2 > 1, 0, y)") == names["x"]));
  BOOST_TEST((graph.constant_value(parse("ddy(sin(x)*a + law)")) == 0));
  const Expression fixed = graph.substitute(parse("x*y + T"), [&](Variable leaf) {
    return leaf.is_state() ? std::nullopt : std::optional(graph.constant(2));
  });
  BOOST_TEST((fixed == parse("T + 4")));
}

BOOST_AUTO_TEST_CASE(stateless_parts_can_be_given) {
  const Expression whole = parse("T*sin(x*y) + y*T + exp(a)");
  const std::vector<Expression> stored = graph.stateless_parts({&whole, 1});
  BOOST_TEST_REQUIRE((stored == std::vector{parse("sin(x*y)")}));

  const Program program(graph, {&whole, 1}, stored);
  BOOST_TEST(program.leaves().size() == 2U);
  std::vector<double> rows(static_cast<std::size_t>(program.row_count()) * 8);
  const Program::Registers registers{rows.data(), 8};
  program.prepare(registers, [](Variable) { return 0; });
  registers[program.given_rows()[0]][0] = 10;
  for (const auto& [leaf, row] : program.leaves()) {
    registers[row][0] = leaf.is_state() ? 2 : 3;
  }
  program.run(registers, 1);
  BOOST_TEST(registers[program.output_rows()[0]][0] == 27);
}

BOOST_AUTO_TEST_CASE(shared_parts_do_not_multiply) {
  for (int i = 0; i < 500; ++i) {
    names["y"] = parse("(y + y)/2");
  }
  BOOST_TEST(at("ddy(y)", 0, 7) == 1);
}

BOOST_AUTO_TEST_CASE(laws_have_higher_derivatives_up_to_the_ends_of_their_range) {
  BOOST_TEST(at("ddx(law)", 0.5) == 0.75);
  const std::vector<double> second = run(parse("ddx(ddx(law))"), {0, 0.5, 1});
  BOOST_TEST(std::abs(second[0]) < 1e-6);
  BOOST_TEST(second[1] == 3.0, tolerance(1e-9));
  BOOST_TEST(second[2] == 6.0, tolerance(1e-5));
  BOOST_TEST(at("ddx(ddx(ddx(law)))", 0.5) == 6.0, tolerance(1e-4));
  check_mentions(message_of<InputError>([&] { parse("ddx(ddx(ddx(ddx(law))))"); }),
                 {"three times"});
}

BOOST_AUTO_TEST_CASE(a_law_out_of_range_throws_only_where_it_counts) {
  const std::vector<double> x{0.5, 2, 1, -1};
  BOOST_CHECK_THROW(static_cast<void>(run(names["law"], x)), OutOfRange);
  const std::vector<double> lenient = run(names["law"], x, true);
  BOOST_TEST((lenient[0] == 0.125 && std::isnan(lenient[1]) && lenient[2] == 1));
  const Expression guarded = parse("x > 1 ? 7 : (x < 0 ? 8 : law)");
  BOOST_TEST(run(guarded, x) == (std::vector<double>{0.125, 7, 1, 8}));
  BOOST_TEST(run(graph.spatial_derivative(guarded, 0), x) == (std::vector<double>{0.75, 0, 3, 0}));
  BOOST_TEST(at(guarded, 2) == 7);
}

BOOST_AUTO_TEST_SUITE_END()
