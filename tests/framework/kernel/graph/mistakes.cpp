#include "tests/framework/kernel/graph/fixture.hpp"

#include <boost/test/unit_test.hpp>

using namespace thermovem;
using namespace thermovem::test;

namespace {

void refused(const Words& overrides, const Words& words) {
  BOOST_TEST_CONTEXT(overrides.back()) {
    check_mentions(message_of<InputError>([&] { const Wired wired(overrides); }), words);
  }
}

void refused_entry(const std::string& physics, const std::string& entry, const Words& words) {
  refused({"physics." + physics + ".boundary=[" + entry + "]"}, words);
}

} // namespace

BOOST_AUTO_TEST_CASE(bad_names) {
  refused({"parameters.Ra=1", "physics.flow.viscosity=1 + ra"},
          {"--set: physics.flow.viscosity", "unknown name 'ra'", "did you mean 'Ra'"});
  refused({"parameters.unused=2*e"}, {"parameters.unused", "exp(1)"});
  refused({"parameters={a='b', b='1 + c', c='a'}"}, {"circular", "a -> b -> c -> a"});
  refused({"laws.a={plugin='polynomial', coefficients=[1], temperature='b'}", "parameters.b=a"},
          {"circular", "b -> a -> b"});
  refused({"physics.flow.viscosity=flow.viscosity"}, {"circular"});
  refused({"parameters.x=1"}, {"'x'", "the position"});
  refused({"parameters.T=1"}, {"case.toml:5", "two providers", "parameters.T"});
  refused({"parameters.my-value=1"}, {"cannot be a name"});
  refused({"physics.dye={plugin='heat', conductivity=1}"},
          {"physics.dye", "case.toml:5", "physics.heat", "field = "});
  refused({"physics.a={plugin='navier_stokes', viscosity=1}",
           "physics.b={plugin='navier_stokes', viscosity=2}"},
          {"'u'", "two providers", "region = "});
  refused({"physics.heat.field=2C"}, {"physics.heat.field", "cannot be a name"});
  refused({"physics.heat.source=n_x"}, {"only on boundaries"});
  refused({"physics.heat.source=stream_function"}, {"after solving"});
}

BOOST_AUTO_TEST_CASE(bad_values) {
  refused({"physics.flow.viscosity=0,5"}, {"physics.flow.viscosity", "in \"0,5\"", "comma"});
  refused({"parameters.a=1", "physics.flow.viscosity=a - 2"}, {"must be above 0, but is -1"});
  refused({"physics.heat.conductivity={fluid=1, solid=0}"}, {"above 0", "at (0.55"});
  refused({"physics.heat.source=1/0"}, {"finite"});
  refused({"parameters.a=log(-1)"}, {"parameters.a", "not a finite"});
  refused({"mesh.cells=['1/0', 2]"}, {"mesh.cells[0]", "finite"});
  refused({"mesh.cells=['x', 2]"}, {"'x' varies in space"});
  refused({"physics.heat.source=true"}, {"true or false"});
  refused({"physics.heat.source=[1, 2]"}, {"found a list"});
  refused({"physics.heat.source=2*u"}, {"'u' is a vector", "u_x"});
  refused({"physics.flow.force=[0, 9, 81]"}, {"has 3", "decimal comma"});
  refused({"physics.flow.force=1"}, {"expected a vector"});
  refused({"physics.flow.force=T"}, {"expected a vector"});
  refused({"physics.heat.velocity=U"}, {"unknown name 'U'", "'u'"});
}

BOOST_AUTO_TEST_CASE(bad_components) {
  refused({"physics={}"}, {"no physics"});
  refused({"physics.plugin=heat"}, {"table of its own", "[physics.flow]"});
  refused({"laws.mu=1 + T"}, {"[parameters]"});
  refused({"laws.mu.b=1"}, {"laws.mu", "plugin = "});
  refused({"physics.flow.velocity=[1, 0]"}, {"is a boundary condition"});
  refused({"physics.flow.densty=1"}, {"did you mean 'density'"});
  refused({"laws.mu={plugin='exponential', mu0='T', b=1}"}, {"laws.mu.mu0", "one number"});
  refused({"physics.flow.viscosity={plugin='exponential'}"}, {"[laws.NAME]"});
  Words many;
  for (int i = 0; i <= 200; ++i) {
    many.push_back("laws.a" + std::to_string(i) + "={}");
  }
  refused(many, {"at most 200 laws"});
}

BOOST_AUTO_TEST_CASE(bad_regions) {
  refused({"physics.flow.region=fluids"}, {"no region 'fluids'", "'fluid'"});
  refused({"physics.flow.region=left"}, {"is a boundary"});
  refused({"physics.flow.region=[]"}, {"empty"});
  refused({"physics.flow.region=true"}, {"expected a name"});
  refused({"physics.heat.conductivity={}"}, {"empty"});
  refused({"physics.heat.conductivity={fluid=1}"}, {"no region in this table", "(0.55, "});
  refused({"parameters.k={fluid=1}", "physics.heat.conductivity=2*k"},
          {"parameters.k", "physics.heat.conductivity needs it"});
  refused({"physics.flow.region=fluid", "physics.heat.source=p"},
          {"uses p", "outside the region of physics.flow"});
  refused({"physics.heat.region=solid", "physics.flow.force=[0, 'T']"}, {"uses T"});
  BOOST_CHECK_NO_THROW(
      Wired({"physics.flow.region=fluid", "physics.heat.source={fluid='p', solid='shear_rate'}"}));
}

BOOST_AUTO_TEST_CASE(bad_boundary_entries) {
  refused({"physics.flow.boundary={left={slip=true}}"}, {"list of entries"});
  refused_entry("flow", "'left'", {"boundary[0]", "expected a table"});
  refused_entry("flow", "{on='lefft', slip=true}", {"boundary[0].on", "'left'", "right"});
  refused_entry("flow", "{on='fluid', slip=true}", {"is a region"});
  refused_entry("flow", "{on='x < 0', slip=true}", {"[mesh.boundaries]"});
  refused_entry("flow", "{on='left, top', slip=true}", {"are a list"});
  refused_entry("flow", "{on=3, slip=true}", {"no boundary '3'"});
  refused_entry("flow", "{slip=true}", {"'on' is missing"});
  refused_entry("flow", "{on='left'}", {"no condition", "velocity"});
  refused_entry("flow", "{on='left', velocty=[0, 0]}", {"did you mean 'velocity'"});
  refused_entry("flow", "{on='left', slip='true'}", {"true or false"});
  refused_entry("flow", "{on='left', slip=true, velocity=[0, 0]}", {"'velocity' and 'slip'"});
  refused_entry("flow", "{on='left', slip=true, outflow=true}", {"'slip' and 'outflow'"});
  refused_entry("heat", "{on='left', temperature=1, heat_flux=1}", {"keep one"});
  refused_entry("heat", "{on='left', transfer=1}", {"needs 'ambient'"});
  refused({"physics.flow.region=fluid", "physics.flow.boundary=[{on='right', slip=true}]"},
          {"no edge of 'right'"});
  BOOST_CHECK_NO_THROW(
      Wired({"physics.flow.boundary=[{on='top', slip=true, traction=['n_y', 0]}]"}));
}

BOOST_AUTO_TEST_CASE(bad_selectors) {
  refused({"mesh.boundaries.door=x = 0"}, {"mesh.boundaries.door", "=="});
  refused({"mesh.boundaries.door=x > 7"}, {"door", "selects nothing", "x from 0 to 1"});
  refused({"mesh.regions.core=x > 7"}, {"core", "centroid"});
  refused({"mesh.boundaries.door=x - 1"}, {"not true or false"});
  refused({"mesh.boundaries.door=1"}, {"condition in quotes"});
  refused({"mesh.boundaries.door=x > t"}, {"only the position"});
  refused({"mesh.boundaries.all=x < 1"}, {"another name"});
  refused({"parameters.k={fluid=1}", "mesh.regions.core=k > 0"}, {"table of regions"});
}

BOOST_AUTO_TEST_CASE(parameters_that_cannot_be_varied) {
  Wired wired({"parameters={n=2, m='2*n', f='x', a=1, b='1/a'}", "mesh.cells=['m', 2]"});
  const auto message = [&](const std::string& name) {
    return message_of<InputError>([&] {
      wired.model.set_parameter(wired.model.scope().parameter_index(Wired::value(name)), 0);
    });
  };
  check_mentions(message("A"), {"not in [parameters]", "'a'"});
  check_mentions(message("f"), {"not a plain number"});
  check_mentions(message("n"), {"the mesh depends on it"});
  check_mentions(message("a"), {"parameters.b", "with a = 0"});
  BOOST_TEST(wired.at("a + b") == 2);
}
