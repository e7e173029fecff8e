// thermovem check and thermovem graph.
#include "tests/support/support.hpp"

#include <boost/test/unit_test.hpp>

#include <filesystem>
#include <iterator>

using namespace thermovem::test;

namespace {

constexpr const char* coupled_case = R"(
mesh = { generator = "quads", cells = [4, 4] }
laws.mu = { plugin = "faulty_law" }
physics.flow = { plugin = "navier_stokes", viscosity = "mu", force = [0, "T"] }
physics.decay = { plugin = "faulty_physics", fault = "none", boundary = [{ on = "left", value = 1 }] }
[physics.heat]
plugin = "heat"
conductivity = 1
velocity = "u"
boundary = [{ on = "all", temperature = "x" }]
)";

Outcome on_case(const std::string& subcommand, std::vector<std::string> words = {},
                const std::string& fault = "") {
  Scratch scratch;
  scratch.write("case.toml", coupled_case);
  words.insert(words.begin(),
               {"env", "-C", scratch.path(), "FAULT=" + fault, build_path("bin/thermovem"),
                subcommand, "case.toml", "--plugin-path", build_path("tests/libraries")});
  Outcome outcome = execute(words);
  BOOST_TEST(std::distance(std::filesystem::directory_iterator(scratch.path()), {}) == 1);
  return outcome;
}

void check_refused(const std::string& setting, const std::vector<std::string>& words) {
  const Outcome outcome = on_case("check", {"--set", setting});
  BOOST_TEST(outcome.status == 2, setting);
  check_mentions(outcome.err, words);
}

} // namespace

BOOST_AUTO_TEST_SUITE(check)

BOOST_AUTO_TEST_CASE(it_prints_what_is_known) {
  const Outcome outcome = on_case("check");
  BOOST_TEST(outcome.status == 0, outcome.err);
  // Heat has 9 inner vertices, 24 inner edges and 16 cells.
  check_mentions(outcome.out, {"16 cells, 25 vertices, 40 edges", "left (4 edges)", "heat 49",
                               "density = 1", "temperature = \"T\"", "faulty_law.so", "is valid"});
}

BOOST_AUTO_TEST_CASE(it_refuses_what_a_run_would) {
  check_refused("physics.heat.source='salinity'", {"physics.heat.source", "salinity"});
  check_refused("physics.heat.field='c'", {"'c'", "physics.decay", "physics.heat"});
  check_refused("laws.T={plugin='constant', value=1}", {"'T'", "laws.T", "physics.heat"});
  check_refused("output.formats=['vtuu']", {"vtuu", "'vtu'"});
  check_refused("quantities.Nu={heat_flow='lefft'}", {"lefft", "'left'"});
  check_refused("solver.coupling='newtn'", {"'newton'"});
  check_refused("physics.flow.viscosity=-1", {"viscosity"});
}

BOOST_AUTO_TEST_CASE(a_sound_jacobian_passes) {
  const Outcome outcome = on_case("check", {"--jacobian"});
  BOOST_TEST(outcome.status == 0, outcome.out << outcome.err);
  check_mentions(outcome.out, {"d(u)/d(T)", "d(T)/d(u)", "d(c)/d(c)", "laws.mu"});
}

BOOST_AUTO_TEST_CASE(a_wrong_jacobian_names_the_component_at_fault_alone) {
  const Outcome law = on_case("check", {"--jacobian"}, "slope");
  BOOST_TEST(law.status == 2);
  check_mentions(law.out, {"WRONG"});
  check_mentions(law.err, {"the derivatives of laws.mu differ"});
  const Outcome physics = on_case("check", {"--jacobian", "--set", "physics.decay.fault=slope"});
  BOOST_TEST(physics.status == 2);
  check_mentions(physics.err, {"the derivatives of physics.decay differ"});
}

BOOST_AUTO_TEST_CASE(the_graph_is_dot_and_nothing_else) {
  const Outcome outcome = on_case("graph");
  BOOST_TEST(outcome.status == 0, outcome.err);
  BOOST_TEST(outcome.out.starts_with("digraph"));
  BOOST_TEST(outcome.out.ends_with("}\n"));
  check_mentions(outcome.out, {"mu", "flow", "heat", "->"});
}

BOOST_AUTO_TEST_SUITE_END()
