// The loader, through the command and with real libraries.
#include "tests/support/support.hpp"

#include <thermovem/files.hpp>

#include <boost/test/unit_test.hpp>

#include <filesystem>

using namespace thermovem;
using namespace thermovem::test;

namespace {

std::string library(const std::string& name) {
  return build_path("tests/libraries/" + name + ".so");
}

std::string a_law() { return read_bytes(build_path("lib/thermovem/constant.so")); }

/// Runs the command in `folder`, with one variable set.
Outcome command_in(const std::string& folder, const std::string& variable,
                   std::vector<std::string> words) {
  words.insert(words.begin(), {"env", "-C", folder, variable, build_path("bin/thermovem")});
  return execute(words);
}

void check_refused(const Outcome& outcome, const std::vector<std::string>& words) {
  BOOST_TEST(outcome.status == 2, outcome.err);
  check_mentions(outcome.err, words);
}

/// Runs a case whose fourth line names the law.
Outcome run_with_law(const std::string& plugin, const std::string& fault = "") {
  Scratch scratch;
  scratch.write("case.toml", "mesh = { generator = 'quads', cells = [2, 2] }\n"
                             "physics.heat = { plugin = 'heat', conductivity = 'k', "
                             "boundary = [{ on = 'all', temperature = 'x' }] }\n"
                             "[laws.k]\nplugin = '" +
                                 plugin + "'\n");
  return command_in(scratch.path(), "FAULT=" + fault, {"run", "case.toml"});
}

} // namespace

BOOST_AUTO_TEST_SUITE(loader)

BOOST_AUTO_TEST_CASE(a_missing_plugin_gives_the_paths_tried_and_the_nearest_name) {
  check_refused(run_with_law("vogl"),
                {"case.toml:4", "laws.k.plugin", "lib/thermovem/vogl.so", "did you mean 'vogel'"});
  check_refused(run_with_law("vogel.so"), {"\"vogel\"", "./vogel.so"});
  check_refused(run_with_law("build/oil.so"), {"/build/oil.so is not a file"});
  check_refused(run_with_law(""), {"plugin's name"});
  check_refused(run_with_law("heat"), {"is a physics", "a law is needed"});
  check_refused(command({"plugins", "--plugin-path", library("no_entry")}), {"not a folder"});
}

BOOST_AUTO_TEST_CASE(a_library_that_does_not_fit_is_refused_with_the_cause) {
  check_refused(run_with_law(library("no_entry")), {"no_entry.so", "without the entry point"});
  check_refused(run_with_law(library("unresolved")), {"unresolved symbol steam_table(double)"});
  check_refused(run_with_law(library("other_version")), {"interface version 2", "rebuild"});
  check_refused(run_with_law(library("debug_containers")), {"another C++ ABI", "_GLIBCXX_DEBUG"});
  check_refused(run_with_law(library("old_strings")), {"C++ ABI", "rebuild"});
}

BOOST_AUTO_TEST_CASE(a_damaged_file_is_refused_and_does_not_crash) {
  Scratch scratch;
  const auto describe = [&](const std::string& bytes) {
    return command({"plugins", scratch.write("oil.so", bytes)});
  };
  const std::string whole = a_law();
  BOOST_TEST(describe(whole).status == 0);
  check_refused(describe(""), {"oil.so", "not a shared library"});
  check_refused(describe("#include <thermovem/law.hpp>\n"), {"not a shared library"});
  for (std::size_t size = whole.size() - 1; size >= 4; size /= 2) {
    check_refused(describe(whole.substr(0, size)), {"oil.so", "truncated"});
  }
  const auto changed = [&](std::size_t at, char to) {
    return std::string(whole).replace(at, 1, 1, to);
  };
  constexpr std::size_t machine_offset = 18;
  check_refused(describe(changed(machine_offset, 2)), {"another kind of processor"});
  const std::string needed = "libthermovem.so.";
  check_refused(describe(changed(whole.find(needed) + needed.size(), '9')),
                {"another interface version", "libthermovem.so.9"});
  check_refused(describe(changed(whole.find(needed), 'z')), {"cannot be loaded: zibthermovem"});
}

BOOST_AUTO_TEST_CASE(a_fault_inside_a_plugin_names_it) {
  const std::string law = library("faulty_law");
  BOOST_TEST(run_with_law(law).status == 0);
  check_refused(run_with_law(law, "declare"), {"faulty_law.so", "no licence"});
  check_refused(run_with_law(law, "twice"), {"faulty_law.so", "'temperature' twice"});
  check_refused(run_with_law(law, "arity"), {"laws.k", "inputs"});
  check_refused(run_with_law(law, "undeclared"), {"laws.k", "'offset'", "did not declare"});
  check_refused(run_with_law(law, "construct"), {"laws.k", "no database"});
  check_refused(run_with_law(law, "integer"), {"laws.k", "unknown type"});
  check_refused(run_with_law(law, "evaluate"), {"laws.k", "too hot"});
}

BOOST_AUTO_TEST_CASE(an_exception_on_a_worker_thread_ends_the_run_cleanly) {
  Scratch scratch;
  const std::string file = scratch.write(
      "case.toml", "mesh = { generator = 'quads', cells = [48, 48] }\n"
                   "physics.decay = { plugin = 'faulty_physics', fault = 'worker' }\n");
  check_refused(command({"run", file, "--threads", "2", "--output", scratch.path("results"),
                         "--plugin-path", build_path("tests/libraries")}),
                {"physics.decay", "thrown on a worker"});
}

BOOST_AUTO_TEST_CASE(the_working_directory_is_searched_only_on_request) {
  Scratch scratch;
  scratch.write("oil.so", a_law());
  const auto describe = [&](const std::string& path, const std::string& name) {
    return command_in(scratch.path(), "THERMOVEM_PLUGIN_PATH=" + path, {"plugins", name});
  };
  for (const char* path : {"", ":", "/absent:", ":/absent", "/absent::/gone"}) {
    check_refused(describe(path, "oil"), {"not found"});
    check_refused(describe(path, "oil.so"), {"not found"});
  }
  check_refused(command_in(scratch.path(), "A=", {"plugins", "oil", "--plugin-path", ""}),
                {"plugin"});
  BOOST_TEST(describe(".", "oil").status == 0);
  BOOST_TEST(describe("", "./oil.so").status == 0);
}

BOOST_AUTO_TEST_CASE(dependencies_do_not_come_from_the_working_directory_either) {
  Scratch scratch;
  for (const char* name : {"libstdc++.so.6", "libumfpack.so.5", "libumfpack.so.6"}) {
    scratch.write(name, "not a library");
  }
  const Outcome outcome = command_in(scratch.path(), "LD_LIBRARY_PATH=", {"plugins", "umfpack"});
  BOOST_TEST(outcome.status == 0, outcome.err);
}

BOOST_AUTO_TEST_CASE(the_first_of_a_name_wins_and_says_what_it_hides) {
  Scratch scratch;
  const std::string first = std::filesystem::canonical(scratch.write("a/vogel.so", a_law()));
  const std::string second = std::filesystem::canonical(scratch.write("b/vogel.so", a_law()));
  const Outcome outcome = command_in(scratch.path(), "THERMOVEM_PLUGIN_PATH=b:a/",
                                     {"plugins", "vogel", "--plugin-path", "a"});
  BOOST_TEST(outcome.status == 0);
  check_mentions(outcome.out, {"from " + first});
  check_mentions(outcome.err, {first + " hides " + second, "lib/thermovem/vogel.so"});
  BOOST_TEST(outcome.err.find("hides " + first) == std::string::npos);
}

BOOST_AUTO_TEST_SUITE_END()
