#include "framework/case/case_file.hpp"
#include "framework/case/defaults.hpp"
#include "tests/support/support.hpp"

#include <boost/test/unit_test.hpp>

using namespace thermovem;
using namespace thermovem::test;

namespace {

Declaration declaration() {
  Declaration d;
  d.number("density", "The mass of a unit volume").above(0);
  d.number("share", "A fraction").at_least(0).at_most(1).otherwise("0.5");
  d.integer("sweeps", "A count").otherwise("3");
  d.flag("upwind", "A switch").otherwise("false");
  d.text("form", "A choice").one_of({"convective", "skew"}).otherwise("'skew'");
  d.path("file", "A file").optional();
  d.numbers("box", "Two lengths").count(2).above(0).optional();
  d.texts("names", "Some names").optional();
  d.input("source", "A formula").otherwise("'T'");
  return d;
}

Settings read(const std::string& entries) {
  return {declaration(), parse_value("{" + entries + "}", "laws.mu", "case.toml:7"),
          [](const Value& formula) { return formula.text == "tenths" ? 0.3 / 0.1 : 4.0; }};
}

void check_refused(const std::string& entries, const std::vector<std::string>& words) {
  check_mentions(message_of<InputError>([&] { read(entries); }), words);
}

} // namespace

BOOST_AUTO_TEST_SUITE(settings)

BOOST_AUTO_TEST_CASE(defaults_are_filled_in_and_marked) {
  const Settings s = read("density = 2");
  BOOST_TEST(s.number("density") == 2.0);
  BOOST_TEST(s.number("share") == 0.5);
  BOOST_TEST(s.integer("sweeps") == 3);
  BOOST_TEST(!s.flag("upwind"));
  BOOST_TEST(s.text("form") == "skew");
  BOOST_TEST(!s.has("file"));
  BOOST_TEST(s.value("share").key == "laws.mu.share");
  BOOST_TEST(is_default(s.value("share")));
  BOOST_TEST(!is_default(s.value("density")));
}

BOOST_AUTO_TEST_CASE(numbers_may_be_written_in_any_form) {
  BOOST_TEST(read("density = 1, sweeps = 2.0").integer("sweeps") == 2);
  BOOST_TEST(read("density = 1, sweeps = 'tenths'").integer("sweeps") == 3);
  const Settings s = read("density = 'four', box = [1, 'four'], source = 'four', names = 'wall'");
  BOOST_TEST(s.number("density") == 4.0);
  BOOST_TEST(s.numbers("box") == (std::vector<double>{1, 4}));
  BOOST_TEST(s.value("source").text == "four");
  BOOST_TEST(s.texts("names") == std::vector<std::string>{"wall"});
}

BOOST_AUTO_TEST_CASE(a_path_is_relative_to_its_case) {
  Scratch scratch;
  const auto path_of = [&](const std::string& file) {
    const std::string name = scratch.write("a/case.toml", "density = 1\nfile = '" + file + "'");
    return Settings(declaration(), read_case(name, {})).path("file");
  };
  BOOST_TEST(path_of("oil.csv") == scratch.path("a/oil.csv"));
  BOOST_TEST(path_of("/data/oil.csv") == "/data/oil.csv");
}

BOOST_AUTO_TEST_CASE(a_misspelt_key_is_reported_before_the_one_that_it_leaves_missing) {
  check_refused("densty = 1", {"case.toml:7", "unknown key 'densty'", "did you mean 'density'"});
  check_refused("", {"case.toml:7", "'density' is missing", "mass of a unit volume"});
}

BOOST_AUTO_TEST_CASE(wrong_values_are_refused) {
  check_refused("density = 0", {"laws.mu.density", "above 0"});
  check_refused("density = inf", {"density"});
  check_refused("density = nan", {"density"});
  check_refused("density = true", {"expected a number", "true"});
  check_refused("density = 1, share = 'four'", {"at most 1", "is 4"});
  check_refused("density = 1, share = -0.1", {"at least 0"});
  check_refused("density = 1, sweeps = 2.5", {"whole number"});
  check_refused("density = 1, sweeps = 1e12", {"2147483647"});
  check_refused("density = 1, upwind = 'true'", {"without quotes"});
  check_refused("density = 1, form = 'scew'", {"did you mean 'skew'"});
  check_refused("density = 1, file = ''", {"empty"});
  check_refused("density = 1, box = [1, 2, 3]", {"list of 2 numbers", "list of 3"});
  check_refused("density = 1, box = [1, -2]", {"box", "above 0"});
  check_refused("density = 1, names = ['a', 2]", {"names", "text"});
}

BOOST_AUTO_TEST_SUITE_END()
