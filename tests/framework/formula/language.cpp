#include "tests/framework/formula/fixture.hpp"
#include "tests/support/support.hpp"

#include <boost/test/unit_test.hpp>
#include <fmt/format.h>

#include <cmath>
#include <random>
#include <utility>

using namespace thermovem;
using namespace thermovem::test;

BOOST_FIXTURE_TEST_SUITE(language, Formulas)

BOOST_AUTO_TEST_CASE(operators_bind_as_in_mathematics) {
  const std::vector<std::pair<std::string, double>> values{{"-x^2", -9},
                                                           {"-(x)^2", -9},
                                                           {"(-x)^2", 9},
                                                           {"2^x^2", 512},
                                                           {"2**x**2", 512},
                                                           {"y^-1*4", 2},
                                                           {"y^-y^2", 0.0625},
                                                           {"-x**2", -9},
                                                           {"x - y - 1", 0},
                                                           {"12/x/y", 2},
                                                           {"12/x*y", 8},
                                                           {"x*-y", -6},
                                                           {"x - -y", 5},
                                                           {"+x", 3},
                                                           {"+abs(x)", 3},
                                                           {"-abs(x)^2", -9},
                                                           {"x--y", 5},
                                                           {"-x + y", -1},
                                                           {"1 + x*y", 7},
                                                           {".5 + 5. + 1e1 + 2.5E-1", 15.75},
                                                           {"007", 7},
                                                           {"x > y && y > 1", 1},
                                                           {"x < y || y >= 2", 1},
                                                           {"x > y or x < y and 0", 1},
                                                           {"x <= y", 0},
                                                           {"x != y", 1},
                                                           {"x - 1 == y", 1},
                                                           {"x>-1", 1},
                                                           {"(x > 0) and (y > 0)", 1},
                                                           {"x < y ? 1 : 2 + 3", 5},
                                                           {"x < 0 ? 1 : x < 5 ? 2 : 3", 2},
                                                           {"x ? -1 : -2", -1},
                                                           {"x ? (y < 0 ? 1 : 2) : 3", 2},
                                                           {"if(x > y, x, sqrt(-y))", 3},
                                                           {"max(1, x, y)", 3},
                                                           {"min(x, -y)", -2},
                                                           {" pow (x,\n\ty) ", 9},
                                                           {"a*x", 4.5},
                                                           {"x^0", 1},
                                                           {"(-y)^3", -8}};
  for (const auto& [text, expected] : values) {
    BOOST_TEST_CONTEXT(text) { BOOST_TEST(at(text, 3, 2) == expected); }
  }
}

BOOST_AUTO_TEST_CASE(programs_agree_with_the_standard_library) {
  using Reference = double (*)(double);
  const std::vector<std::pair<std::string, Reference>> functions{
      {"sin(x)", std::sin},
      {"cos(x)", std::cos},
      {"tan(x)", std::tan},
      {"asin(x)", std::asin},
      {"acos(x)", std::acos},
      {"atan(x)", std::atan},
      {"sinh(x)", std::sinh},
      {"cosh(x)", std::cosh},
      {"tanh(x)", std::tanh},
      {"exp(x)", std::exp},
      {"log(x)", std::log},
      {"ln(x)", std::log},
      {"log10(x)", std::log10},
      {"log2(x)", std::log2},
      {"sqrt(x)", std::sqrt},
      {"abs(x)", std::fabs},
      {"floor(x)", std::floor},
      {"ceil(x)", std::ceil},
      {"erf(x)", std::erf},
      {"sign(x)", [](double x) { return std::copysign(1.0, x); }},
      {"atan2(x, y)", [](double x) { return std::atan2(x, 1 - x); }},
      {"x^a", [](double x) { return std::pow(x, 1.5); }},
      {"x^-7", [](double x) { return std::pow(x, -7); }},
      {"max(sqrt(x), 0) + min(1, sqrt(x))",
       [](double x) { return std::sqrt(x) + std::fmin(1, std::sqrt(x)); }}};
  std::vector<double> x(77);
  for (std::size_t i = 0; i < x.size(); ++i) {
    x[i] = -1.51 + 0.04 * static_cast<double>(i);
  }
  for (const auto& [text, reference] : functions) {
    const std::vector<double> values = run(parse(text), x);
    for (std::size_t i = 0; i < x.size(); ++i) {
      const double expected = reference(x[i]);
      BOOST_TEST((std::isnan(expected)
                      ? std::isnan(values[i])
                      : std::abs(values[i] - expected) <= 2e-15 * std::abs(expected)),
                 text << " at " << x[i]);
    }
  }
}

BOOST_AUTO_TEST_CASE(mistakes_are_explained) {
  const std::vector<std::pair<std::string, std::string>> mistakes{
      {"0,5", "comma"},
      {"1,000.5", "comma"},
      {"2*(0,5 + x)", "comma"},
      {"sin(0,5)", "comma"},
      {"x = 0", "=="},
      {"x => 0", "=="},
      {"", "empty"},
      {"2x", "product with *"},
      {"2 sin(x)", "product with *"},
      {"2(x + 1)", "product with *"},
      {"(x)(y)", "product with *"},
      {"1.2.3", "operator is missing"},
      {"x(1 - x)", "not a function"},
      {"sqr(x)", "did you mean 'sqrt'"},
      {"(x", "closing bracket is missing"},
      {"x)", "no opening"},
      {"x +", "ends too early"},
      {"-", "unexpected '-'"},
      {"x * / y", "unexpected '/'"},
      {"x % 2", "unexpected '%'"},
      {"x > 0 & y > 0", "&&"},
      {"[x, y]", "round brackets"},
      {"x²", "'²'"},
      {"1 − x", "'−'"},
      {"1e999", "range"},
      {"0 < x < 1", "do not chain"},
      {"x ? 1", "c ? a : b"},
      {"x : 1", "c ? a : b"},
      {"atan2(x)", "takes 2 arguments"},
      {"min(x)", "2 or more"},
      {"sin()", "needs arguments"},
      {"\"x\"", "quotes"},
      {std::string(20000, '1'), "at most 19000"},
      {"ddx(ddy(ddx(T)))", "at most twice"}};
  for (const auto& mistake : mistakes) {
    BOOST_TEST_CONTEXT(mistake.first.substr(0, 50)) {
      check_mentions(message_of<InputError>([&] { parse(mistake.first); }), {mistake.second});
    }
  }
  BOOST_TEST(at("x + 1", 1) == 2); // The parser is as good as before.
}

BOOST_AUTO_TEST_CASE(names_may_start_like_operators_and_functions) {
  for (const std::string name : {"order", "android", "sin_t", "exp", "e1", "flow.k"}) {
    names[name] = names["x"];
    const std::string text = fmt::format("{0}*{0} - max(-{0}, {0})", name);
    BOOST_TEST(at(text, 3) == 6, text);
  }
}

BOOST_AUTO_TEST_CASE(any_string_of_tokens_is_read_or_refused) {
  const std::vector<std::string> tokens{" x ", " y ", " 2 ", ".",  "+",     "-",    "*",
                                        "/",   "^",   "(",   ")",  ")",     ",",    "?",
                                        ":",   "<",   "=",   "&&", " sin(", " if(", " max("};
  std::mt19937 random(3);
  int accepted = 0;
  for (int trial = 0; trial < 20000; ++trial) {
    std::string text;
    for (auto left = 3 + random() % 7; left > 0; --left) {
      // The first three are operands; half the tokens are, so that some strings make sense.
      text += tokens[random() % (random() % 2 == 0 ? 3 : tokens.size())];
    }
    if (message_of<InputError>([&] { parse(text); }) == "nothing was thrown") {
      ++accepted;
      // A whole formula is still one in brackets, with the same meaning.
      BOOST_TEST((parse(fmt::format("1*({})", text)) == parse(text)), text);
    }
  }
  BOOST_TEST(accepted > 100);
}

BOOST_AUTO_TEST_CASE(deep_and_long_formulas_need_no_stack) {
  BOOST_TEST(at(std::string(9000, '(') + "x" + std::string(9000, ')'), 4) == 4);
  std::string sum = "x";
  for (int i = 1; i < 9000; ++i) {
    sum += "+x";
  }
  BOOST_TEST(at("ddx(" + sum + ")", 1) == 9000);
  const Expression total = parse(sum);
  BOOST_TEST(Program(graph, {&total, 1}).row_count() == 3);
}

BOOST_AUTO_TEST_SUITE_END()
