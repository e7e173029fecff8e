#include "tests/plugins/viscosity/loaded_law.hpp"
#include "tests/support/support.hpp"

#include <boost/test/unit_test.hpp>
#include <fmt/format.h>

#include <random>
#include <tuple>

using namespace thermovem;
using namespace thermovem::test;
using boost::test_tools::tolerance;

namespace {

LoadedLaw table_of(const std::string& contents, const std::string& more = "") {
  Scratch scratch;
  return {"table", "file = '" + scratch.write("oil.csv", contents) + "'" + more};
}

void check_refused(const std::string& contents, const std::vector<std::string>& words,
                   const std::string& more = "") {
  check_mentions(message_of<InputError>([&] { table_of(contents, more); }), words);
}

/// Every one of these files holds the points (-5, 1250.5), (20, 0.25) and (40, 0.125).
void check_oil(const std::string& contents, const std::string& more = "") {
  BOOST_TEST_CONTEXT(contents) {
    const LoadedLaw law = table_of(contents, more);
    BOOST_TEST(law.value({-5}) == 1250.5, tolerance(1e-13));
    BOOST_TEST(law.value({20}) == 0.25, tolerance(1e-13));
    BOOST_TEST(law.value({40}) == 0.125, tolerance(1e-13));
  }
}

} // namespace

BOOST_AUTO_TEST_SUITE(table)

BOOST_AUTO_TEST_CASE(it_reads_what_spreadsheets_save) {
  check_oil("-5,1250.5\n20,0.25\n40,0.125");
  check_oil("\xEF\xBB\xBFT,mu\r\n-5, 1.2505E+03\r\n\r\n20, .25\r\n40, 0.125\r\n,\r\n");
  check_oil("sep=;\nT (\xB0"
            "C);mu\n40;0,125\n20;0,25\n-5;1.250,5\n");
  check_oil("\"T, in C\",\"mu\nin Pa s\"\n\"-5\",\"1,250.5\"\n\"20\",\"0.25\"\n\"40\",\"0.125\"\n");
  check_oil("-5,\"1250,5\"\n20,\"0,25\"\n40,\"0,125\"\n");
  check_oil("Oil 15 W 40\t\nT\tmu\n\u22125\t1\u00a0250,5\n20\t0,25\n40\t0,125\n\nSource: a lab\n");
  check_oil("# T mu\n  -5   1250.5\n  20   0.25\n  20   0.25\n  40   0.125\n");
  check_oil(",name,T,mu,\n,cold,-5,1250.5,\n,mild,20,0.25,\n,warm,40,0.125,\n");
  BOOST_TEST(table_of("10;1,307\n20;1,002\n").value({20}) == 1.002, tolerance(1e-13));
}

BOOST_AUTO_TEST_CASE(columns_are_chosen_by_heading_or_number) {
  const std::string sheet = "T,rho,mu\nC,kg/m3,Pa s\n-5,900,1250.5\n20,880,0.25\n40,870,0.125\n";
  check_oil(sheet, ", columns = ['T', 'mu']");
  check_oil(sheet, ", columns = [1, 3]");
  check_oil("mu,Temperature (C)\n1250.5,-5\n0.25,20\n0.125,40\n");
  check_refused(sheet, {"2 \"rho\"", "columns = [argument, value]"});
  check_refused(sheet, {"no such column", "\"mu\""}, ", columns = ['T', 'nu']");
  check_refused(sheet, {"no such column"}, ", columns = [0, 1]");
  check_refused(sheet, {"expected [argument, value]"}, ", columns = 3");
}

BOOST_AUTO_TEST_CASE(a_doubtful_file_is_refused_at_its_line) {
  check_refused("", {"oil.csv", "no row with two numbers"});
  check_refused("T,mu\n20,1\n", {"at least two"});
  check_refused("T,mu\n10,1.5\n20,n/a\n30,1\n", {"oil.csv:3", "'n/a'"});
  check_refused("T,mu\n1O,1.5\n20,1.2\n30,1\n", {"oil.csv:2", "'1O'"});
  check_refused("10,1.5\n20,1.2\n30,", {"oil.csv:3", "column 2"});
  check_refused("10,1.5\n20,nan\n30,1\n", {"oil.csv:2", "'nan'"});
  check_refused("10;1,5\n20;1.2\n", {"oil.csv:2", "1,5"});
  check_refused("10\t1,307\n20\t1,002\n", {"oil.csv:1", "decimals or thousands"});
  check_refused("10,1.5\n20,1.2\n10,1.4\n", {"oil.csv:3", "line 1"});
  check_mentions(message_of<InputError>([] { const LoadedLaw law("table", "file = 'gone.csv'"); }),
                 {"laws.mu.file", "gone.csv"});
}

BOOST_AUTO_TEST_CASE(the_curve_is_the_monotone_cubic_of_fritsch_and_butland) {
  // scipy.interpolate.PchipInterpolator, on the intervals that its end rule does not reach.
  const LoadedLaw law = table_of("0,1.79\n10,1.31\n20,1.00\n40,0.653\n70,0.404\n100,0.282\n");
  BOOST_TEST(law.value({15}) == 1.13662224649759, tolerance(1e-12));
  BOOST_TEST(law.value({33}) == 0.7481977230971936, tolerance(1e-12));
  BOOST_TEST(law.slope({50}) == -0.009247079964061095, tolerance(1e-12));
  BOOST_TEST(table_of("0,1\n4,3\n").value({1}) == 1.5, tolerance(1e-15));
}

BOOST_AUTO_TEST_CASE(the_curve_is_smooth_and_never_overshoots) {
  std::mt19937 random(2);
  std::lognormal_distribution<double> step(0, 1.5);
  for (int rows = 2; rows < 12; ++rows) {
    std::vector<double> arguments{0};
    std::vector<double> values{0};
    std::string contents = "0,0\n";
    for (int row = 1; row < rows; ++row) {
      arguments.push_back(arguments.back() + step(random));
      values.push_back(values.back() + (random() % 4 == 0 ? -1 : 1) * step(random));
      contents += fmt::format("{},{}\n", arguments.back(), values.back());
    }
    const LoadedLaw law = table_of(contents);
    for (int row = 1; row < rows; ++row) {
      const double width = arguments[row] - arguments[row - 1];
      const double rise = values[row] - values[row - 1];
      BOOST_TEST(law.value({arguments[row]}) == values[row], tolerance(1e-11));
      BOOST_TEST(std::abs(law.slope({arguments[row] - 1e-9 * width}) -
                          law.slope({arguments[row]})) < 1e-7 * std::abs(rise / width));
      for (int part = 1; part < 20; ++part) {
        BOOST_TEST(law.slope({arguments[row - 1] + width * part / 20}) * rise > 0);
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(beyond_its_rows_it_refuses_unless_told_to_hold) {
  const LoadedLaw strict = table_of("10,3\n20,1\n");
  check_mentions(message_of<OutOfRange>([&] { std::ignore = strict.value({25}); }),
                 {"oil.csv covers 10 to 20", "25", "hold"});
  BOOST_TEST(strict.value({20 + 1e-13}) == 1.0);
  const LoadedLaw held = table_of("10,3\n20,1\n", ", outside = 'hold'");
  BOOST_TEST(held.value({-100}) == 3.0);
  BOOST_TEST(held.slope({25}) == 0.0);
}

BOOST_AUTO_TEST_SUITE_END()
