#include "tests/framework/kernel/graph/fixture.hpp"

#include <boost/test/unit_test.hpp>

#include <cmath>

using namespace thermovem;
using namespace thermovem::test;
using boost::test_tools::tolerance;

namespace {

const BoundaryPart& part_on(const Wired& wired, const Physics& physics, const std::string& name) {
  const int edge = wired.mesh.boundaries().at(name).front();
  return *std::ranges::find_if(physics.boundary, [&](const BoundaryPart& part) {
    return std::ranges::count(part.sides, inner_side(wired.mesh, edge, physics.active)) > 0;
  });
}

PhysicsSettings settings_of(Wired& wired, const std::string& plugin, const std::string& table) {
  return {wired.loader.load(Wired::value(plugin)).declaration, Wired::value(table), {}};
}

} // namespace

BOOST_AUTO_TEST_CASE(parameters_follow_each_other_in_any_order) {
  Wired wired({"parameters={c='b*x + T', b='2*a', a=3, g=[0, '-b'], k={fluid='a', solid=50}}",
               "physics.flow.force=g"});
  BOOST_TEST(wired.at("c", 10) == 11.5);
  const int revision = wired.model.revision();
  wired.model.set_parameter(wired.model.scope().parameter_index(Wired::value("a")), 5);
  BOOST_TEST(wired.model.revision() > revision);
  BOOST_TEST(wired.at("c", 10) == 12.5);
  BOOST_TEST(wired.at("flow.force_y") == -10);
  BOOST_TEST(wired.at("k", 0, wired.mesh.regions()["fluid"][0]) == 5);
  BOOST_TEST(wired.at("k", 0, wired.mesh.regions()["solid"][0]) == 50);
  const auto quantity = [](const std::string& name) {
    return name == "Nu" ? std::optional(4.0) : std::nullopt;
  };
  BOOST_TEST(wired.model.scope().number(Wired::value("b*sqrt(Nu)"), quantity) == 20);
  BOOST_TEST(function_of_position(wired.model.scope(), Wired::value("a*x - y"))({2, 3, 0}) == 7);
}

BOOST_AUTO_TEST_CASE(a_long_chain_of_parameters_needs_no_stack) {
  std::string chain = "parameters={";
  for (int i = 0; i < 5000; ++i) {
    const std::string next = "q" + std::to_string(i + 1);
    chain.append("q")
        .append(std::to_string(i))
        .append("='(" + next)
        .append(" + " + next)
        .append(")/2',");
  }
  BOOST_TEST(Wired({chain + "q5000='x'}"}).at("q0") == 0.25);
}

BOOST_AUTO_TEST_CASE(laws_compose_and_follow_parameters_and_time) {
  Wired wired({"parameters.b=1",
               "laws.outer={plugin='polynomial', coefficients=[1, 'b + t'], "
               "temperature='inner'}",
               "laws.inner={plugin='exponential', mu0=2, b='b'}"});
  BOOST_TEST(wired.at("outer", 1) == 1 + 2 * std::exp(-1), tolerance(1e-14));
  BOOST_TEST(wired.at("ddx(inner)", 1) == -2 * std::exp(-1), tolerance(1e-14));
  wired.model.set_parameter(wired.model.scope().parameter_index(Wired::value("b")), 2);
  wired.model.set_time(1);
  BOOST_TEST(wired.at("outer", 1) == 1 + 6 * std::exp(-2), tolerance(1e-14));
  BOOST_TEST(wired.model.expressions().node(law_calls(wired.model)[0].second).has_time);
}

BOOST_AUTO_TEST_CASE(a_law_out_of_range_names_itself_and_its_inputs) {
  Wired wired({"laws.a={plugin='arrhenius', mu0=1, b=1000}",
               "laws.v={plugin='vogel', A=1, B=1, C=9}",
               "physics.heat.conductivity={fluid='v', solid=2}"});
  const auto message = [&](const std::string& law, double temperature) {
    return message_of<OutOfRange>([&] { wired.at(law, temperature); });
  };
  check_mentions(message("a", -3), {"--set: laws.a", "above 0", "temperature = -3"});
  check_mentions(message("a", 0.5), {"laws.a", "not a finite", "temperature = 0.5"});
  check_mentions(message("v", 4), {"laws.v", "above C", "temperature = 4"});
  BOOST_TEST(wired.at("heat.conductivity", 4, wired.mesh.regions()["solid"][0]) == 2);
}

BOOST_AUTO_TEST_CASE(arguments_stand_where_the_handles_point) {
  Wired wired({"physics.flow.viscosity=3", "physics.flow.force=[4, 'T']",
               "physics.flow.boundary=[{on='right', outflow=true, traction=[5, 6]}]"});
  const PhysicsSettings settings = settings_of(wired, "navier_stokes", "{viscosity=1}");
  const std::vector<Argument>& inside = wired.flow().arguments;
  const std::vector<Argument>& open = part_on(wired, wired.flow(), "right").arguments;
  BOOST_TEST(wired.at(inside[settings.input("viscosity").row].expression) == 3);
  BOOST_TEST(wired.at(inside[settings.vector_input("force").row + 1].expression, 7) == 7);
  BOOST_TEST(wired.at(inside[settings.input("outflow").row].expression) == 0);
  BOOST_TEST(wired.at(open[settings.input("outflow").row].expression) == 1);
  BOOST_TEST(wired.at(open[settings.vector_input("traction").row + 1].expression) == 6);

  const Argument& advection = inside[settings.vector_input("advection").row + 1];
  const int second = settings.vector_field("u").row + detail::rows_per_component_in(2);
  BOOST_TEST((advection.expression == inside[second].expression));
  BOOST_TEST(
      (inside[second + 1].expression == wired.model.formulas().scalar(Wired::value("ddx(u_y)"))));
  BOOST_TEST((!advection.implicit && inside[second].implicit));
  BOOST_TEST(wired.flow().result_count == 8);
  BOOST_CHECK_THROW(static_cast<void>(settings.input("force")), std::logic_error);
}

BOOST_AUTO_TEST_CASE(own_formulas_use_the_renamed_field_and_obey_their_flag) {
  for (const bool supg : {false, true}) {
    Wired wired({"physics.heat.field=C", "physics.heat.conductivity=1 + C",
                 supg ? "physics.heat.supg=true" : "physics.heat.supg=false"});
    const int row = settings_of(wired, "heat", "{conductivity=1}").input("conduction").row;
    // |grad C|^2 + (1 + C) laplacian C
    BOOST_TEST(wired.at(wired.heat().arguments[row].expression, 2) == (supg ? 20 : 0));
    BOOST_TEST(wired.model.fields()[0].name == "C");
  }
}

BOOST_AUTO_TEST_CASE(groups_follow_the_names) {
  using Groups = std::vector<std::vector<int>>;
  BOOST_TEST((Wired({}).model.graph().groups == Groups{{1}, {0}}));
  BOOST_TEST((Wired({"physics.heat.velocity=0"}).model.graph().groups == Groups{{0}, {1}}));
  BOOST_TEST(
      (Wired({"physics.flow.boundary=[{on='top', velocity=['T', 0]}]"}).model.graph().groups ==
       Groups{{0, 1}}));
  const Wired wired(
      {"laws.mu={plugin='exponential', mu0=1, b=1}", "parameters.twice=2*mu",
       "physics.flow.viscosity=twice",
       R"(physics.a"b={plugin='heat', field='C', conductivity=1, source='vorticity'})"});
  BOOST_TEST((wired.model.graph().groups == Groups{{0, 1}, {2}}));
  BOOST_TEST(wired.model.graph().wires.size() == 4U);
  check_mentions(wired.model.graph().dot,
                 {R"("physics.heat" -> "laws.mu" [label="T"])",
                  R"("laws.mu" -> "physics.flow" [label="mu"])",
                  R"("physics.flow" -> "physics.a\"b" [label="vorticity"])"});
}

BOOST_AUTO_TEST_CASE(later_entries_win_and_defaults_are_reported) {
  const Wired wired({"physics.flow.region=fluid", "mesh.boundaries.wall=x == 0.5",
                     "physics.flow.boundary=[{on='all', slip=true}, {on='top', velocity=[1, 0]}, "
                     "{on='wall', slip=false}]",
                     "physics.heat.boundary=[{on=['left', 'top'], temperature=1}]"});
  const auto condition = [&](const std::string& name) {
    return part_on(wired, wired.flow(), name).conditions[0];
  };
  BOOST_TEST((condition("left").kind == Condition::Kind::slip && condition("left").rank == 1));
  BOOST_TEST((condition("wall").kind == Condition::Kind::fixed && condition("wall").rank == 3));
  std::vector<std::size_t> sizes;
  for (const BoundaryPart& part : wired.flow().boundary) {
    sizes.push_back(part.sides.size());
  }
  BOOST_TEST(sizes == (std::vector<std::size_t>{15, 5, 10}));
  BOOST_TEST(wired.notices == "physics.heat: T takes the default, no flux, on bottom, right\n");
  check_mentions(Wired({"physics.flow.region=fluid"}).notices,
                 {"no slip, on left, part of bottom, part of top, 10 unnamed edges"});
}

BOOST_AUTO_TEST_CASE(time_in_a_steady_case_is_reported) {
  check_mentions(Wired({"physics.heat.source=sin(t)"}).notices, {"heat.source depends on t"});
  BOOST_TEST(Wired({"physics.heat.source=sin(t)", "time.end=1"}).notices == Wired({}).notices);
}

BOOST_AUTO_TEST_CASE(selectors_are_safe_from_round_off) {
  const Wired wired({"parameters={line='x == 0.1*3'}",
                     "mesh.boundaries={cut='line', floor='y < 1e-9', near='x <= 0.7 - 0.4 - 0.3', "
                     "facing='n_y > 0.5', left='x == 0 && y > 0.5', band='y > 0.8'}"});
  const auto count = [&](const std::string& name) {
    return wired.mesh.boundaries().at(name).size();
  };
  BOOST_TEST(count("cut") == 10U);
  BOOST_TEST(wired.mesh.boundaries().at("floor") == wired.mesh.boundaries().at("bottom"));
  BOOST_TEST(wired.mesh.boundaries().at("facing") == wired.mesh.boundaries().at("top"));
  BOOST_TEST(count("near") == 10U);
  BOOST_TEST(count("left") == 5U);
  BOOST_TEST(count("band") == 16U); // The top, and two edges of each side and of the interface.
  check_mentions(wired.notices, {"mesh.boundaries.left replaces"});
  BOOST_TEST(facets_named(wired.mesh, Wired::value("['all', 'cut', 'top']")).size() == 50U);
  BOOST_TEST(cells_named(wired.mesh, Wired::value("['fluid', 'solid']")).size() == 100U);

  const Wired tiny({"mesh={generator='quads', cells=[10, 10], box=[5, 0, 5.000001, 1e-6], "
                    "boundaries={cut='x == 5.0000003'}}"});
  BOOST_TEST(tiny.mesh.boundaries().at("cut").size() == 10U);
}

BOOST_AUTO_TEST_CASE(outputs_and_defaults_are_listed) {
  Wired wired({"physics.flow.region=fluid", "physics.flow.viscosity={fluid='2 + p'}",
               "physics.heat.conductivity={fluid=1, solid=2}"});
  Words names;
  for (const OutputField& field : output_fields(wired.model)) {
    names.push_back(field.name);
    BOOST_TEST(std::isfinite(wired.at(field.formulas.back())));
  }
  BOOST_TEST(names == (Words{"T", "u", "p", "stream_function", "shear_rate", "vorticity",
                             "conductivity", "viscosity"}));
  add_defaults(wired.model, wired.table);
  check_mentions(to_toml(wired.table), {"format = 1", "density = 1", "inertia = true", "2 + p"});
}
