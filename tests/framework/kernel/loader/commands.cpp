// thermovem plugins and thermovem new-plugin. tests/package/guide builds what the latter writes.
#include "tests/support/support.hpp"

#include <thermovem/files.hpp>

#include <boost/test/unit_test.hpp>

#include <filesystem>

using namespace thermovem;
using namespace thermovem::test;

BOOST_AUTO_TEST_SUITE(commands)

BOOST_AUTO_TEST_CASE(the_reference_is_current) {
  const Outcome outcome = execute(
      {"env", "-u", "THERMOVEM_PLUGIN_PATH", build_path("bin/thermovem"), "plugins", "--markdown"});
  BOOST_TEST(outcome.status == 0, outcome.err);
  BOOST_TEST((outcome.out == read_text(source_path("docs/reference.md"))),
             "a declaration changed; run: thermovem plugins --markdown > docs/reference.md");
}

BOOST_AUTO_TEST_CASE(a_description_has_keys_defaults_ranges_and_the_file) {
  check_mentions(command({"plugins", "navier_stokes"}).out,
                 {"a physics", "lib/thermovem/navier_stokes.so", "(formula, above 0; required)",
                  "default 'convective'", "traction", "shear_rate", "Its pressure"});
  check_mentions(
      command({"plugins", build_path("tests/libraries/faulty_law.so"), "--markdown"}).out,
      {"1 + T^2 \\| \\<b>"});
}

BOOST_AUTO_TEST_CASE(a_broken_library_does_not_hide_the_others) {
  const Outcome outcome = command({"plugins", "--plugin-path", build_path("tests/libraries")});
  BOOST_TEST(outcome.status == 2);
  check_mentions(outcome.out, {"Laws", "vogel", "Physics", "tests/libraries/faulty_law.so"});
  check_mentions(outcome.err, {"unresolved.so", "other_version.so"});
}

BOOST_AUTO_TEST_CASE(a_new_plugin_has_its_name_throughout) {
  const Scratch scratch;
  for (const std::string kind : {"law", "physics"}) {
    const std::string folder = scratch.path(kind + "/my_oil/");
    BOOST_TEST(command({"new-plugin", kind, folder}).status == 0);
    check_mentions(read_text(folder + "CMakeLists.txt"),
                   {"thermovem_add_plugin(my_oil my_oil.cpp)", "lib/cmake/thermovem"});
    check_mentions(read_text(folder + "case.toml"), {"build/my_oil.so"});
    BOOST_TEST(read_text(folder + "my_oil.cpp") ==
               read_text(source_path("templates/" + kind + "/plugin.cpp")));
  }
}

BOOST_AUTO_TEST_CASE(a_new_plugin_never_overwrites) {
  Scratch scratch;
  const std::string work = scratch.write("oil/oil.cpp", "a day's work");
  const Outcome outcome = command({"new-plugin", "law", scratch.path("oil")});
  BOOST_TEST(outcome.status == 2);
  check_mentions(outcome.err, {"exists already"});
  BOOST_TEST(read_text(work) == "a day's work");
  BOOST_TEST(!std::filesystem::exists(scratch.path("oil/case.toml")));
}

BOOST_AUTO_TEST_CASE(a_name_that_would_not_build_is_refused) {
  const Scratch scratch;
  for (const char* name : {"my oil", "oil.cpp", "a)b", "all", "..", "\u00f6l"}) {
    BOOST_TEST(command({"new-plugin", "law", scratch.path(name)}).status == 2, name);
  }
  check_mentions(command({"new-plugin", "phisics", scratch.path("a")}).err, {"'physics'"});
  BOOST_TEST(std::filesystem::is_empty(scratch.path()));
}

BOOST_AUTO_TEST_SUITE_END()
