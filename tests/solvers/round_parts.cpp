// Curved edges and bodies of revolution, against exact solutions.
#include "tests/support/cases.hpp"

#include <numbers>

using namespace thermovem;
using namespace thermovem::test;
using std::numbers::pi;

namespace {

const std::string smooth_fields = R"toml(
solver = { tolerance = 1e-11 }
[parameters]
ux = "cos(x)*sin(y)"
uy = "-sin(x)*cos(y)"
heat = "sin(x + 1)*cos(y)"
[exact]
u = ["-uy", "-ux"]
p = "cos(x + y^2)"
T = "heat"
derive_sources = true
[physics.flow]
plugin = "navier_stokes"
viscosity = "1 + T^2/2"
boundary = [{ on = "all", velocity = ["-uy", "-ux"] }]
[physics.heat]
plugin = "heat"
conductivity = 1
velocity = "u"
boundary = [{ on = "all", temperature = "heat" }]
)toml";

/// Two circles, of radius 1 and 2.
const std::string gap = R"toml(
discretisation = { order = 4 }
[mesh]
generator = "outline"
size = 0.4
shapes = [{ circle = [0, 0, 2], sides = "outer" }, { circle = [0, 0, 1], hole = true, sides = "inner" }]
[physics.flow]
plugin = "navier_stokes"
viscosity = 1
boundary = [{ on = "inner", velocity = ["-y", "x"] }]
)toml";

/// A periodic piece of a pipe of radius 1.
const std::string tube = R"toml(
discretisation = { order = 4 }
mesh = { generator = "voronoi", cells = [4, 4], axis = "x", periodic = [["left", "right"]] }
[physics.flow]
plugin = "navier_stokes"
viscosity = 1
force = [8, 0]
[quantities]
Q = { flow_rate = "right" }
)toml";

/// The rates are by the number of cells, since a mesher does not halve them exactly.
void check_rates(const Overrides& fields, const std::string& coarse, const std::string& fine) {
  for (const int order : {2, 3, 4}) {
    const auto on = [&](const std::string& mesh) {
      Overrides all = fields;
      all.insert(all.end(), {mesh, "discretisation.order=" + std::to_string(order)});
      return solved(smooth_fields, all);
    };
    const Simulation first = on(coarse);
    const Simulation second = on(fine);
    BOOST_TEST(second.solution().summary().divergence < 1e-11);
    const double halvings = std::log2(1.0 * second.solution().mesh().cell_count() /
                                      first.solution().mesh().cell_count()) /
                            2;
    BOOST_TEST(second.solution().summary().errors.size() == 3U);
    for (const auto& [field, norms] : second.solution().summary().errors) {
      for (const auto& [norm, error] : norms) {
        const double rate = std::log2(error_of(first, field, norm) / error) / halvings;
        const int expected = norm == "l2" && field != "p" ? order + 1 : order;
        BOOST_TEST(rate > expected - 0.25,
                   "order " << order << ", " << field << " " << norm << ": " << rate);
      }
    }
  }
}

} // namespace

BOOST_AUTO_TEST_CASE(errors_fall_at_the_optimal_rates_on_a_disc) {
  const std::string disc = "mesh={generator='outline', shapes=[{circle=[0, 0, 1]}], size=";
  check_rates({}, disc + "0.3}", disc + "0.1}");
}

BOOST_AUTO_TEST_CASE(errors_fall_at_the_optimal_rates_in_a_ball) {
  const std::string ball = "mesh={generator='outline', axis='x', shapes=[{circle=[0, 0, 1]}, "
                           "{rectangle=[-2, -2, 2, 0], hole=true}], size=";
  // The stream function is y^2 cos(y) sin(x).
  check_rates({"parameters.uy=-(2*cos(y) - y*sin(y))*sin(x)", "parameters.ux=y*cos(y)*cos(x)"},
              ball + "0.3}", ball + "0.1}");
}

BOOST_AUTO_TEST_CASE(the_torque_between_two_circles_is_couettes) {
  for (const char* dual : {"mesh.dual=false", "mesh.dual=true"}) {
    const Simulation couette =
        solved(gap, {dual, "quantities={M={torque='inner', about=[0, 0]}, A={integral=1}}"});
    check_near(couette.quantity("M"), -16 * pi / 3, 1e-5);
    check_near(couette.quantity("A"), 3 * pi, 1e-7);
    // This lies between an edge's chord and its arc.
    check_near(couette.probe("x*u_y - y*u_x + 1", {1.999 * std::cos(1), 1.999 * std::sin(1)}),
               1 + (4 - 1.999 * 1.999) / 3, 1e-3);
  }
}

BOOST_AUTO_TEST_CASE(fluid_slips_along_a_circle) {
  const Simulation rigid =
      solved(gap, {"mesh.dual=true", "physics.flow.boundary=[{on='inner', velocity=['-y', 'x']},"
                                     "{on='outer', slip=true}]"});
  check_near(rigid.probe("u_y", {1.9, 0}), 1.9, 1e-5);
}

BOOST_AUTO_TEST_CASE(a_free_rotation_is_removed_unless_it_is_driven) {
  const std::string slippery = "physics.flow.boundary=[{on='all', slip=true}]";
  const Simulation free =
      solved(gap, {slippery, "physics.flow.force=['x*(x^2 - y^2)', 'y*(x^2 - y^2)']",
                   "quantities={spin={mean='x*u_y - y*u_x'}, speed={max='u_x'}}"});
  BOOST_TEST(std::abs(free.quantity("spin")) < 1e-6 * free.quantity("speed"));
  check_refused(gap, {slippery, "physics.flow.force=['-y', 'x']"}, {"rigid motion"});
}

BOOST_AUTO_TEST_CASE(a_pipe_carries_poiseuilles_flow_round_either_axis) {
  check_near(solved(tube).quantity("Q"), pi, 1e-9);
  check_near(solved(tube, {"mesh.axis=y", "mesh.periodic=[['bottom', 'top']]",
                           "physics.flow.force=[0, 8]", "quantities.Q={flow_rate='top'}"})
                 .quantity("Q"),
             pi, 1e-9);
}

// The exact solution is a series, whose first term is all that is left at t = 0.5.
BOOST_AUTO_TEST_CASE(the_flow_in_a_pipe_starts_at_the_rate_of_bessels_root) {
  const double root = 2.404825557695773;
  const Simulation started = solved(tube, {"time={end=0.5, step=0.005}"});
  check_near(started.quantity("Q"), pi * (1 - 32 / std::pow(root, 4) * std::exp(-root * root / 2)),
             1e-4);
}

// The exact solution: with the viscosity exp(-T), friction raises the flow by the factor 1 + B and
// the temperature on the axis by 2 ln(1 + B), where G^2 / (16 k) = 8 B / (1 + B)^2.
BOOST_AUTO_TEST_CASE(friction_heats_and_thins_the_oil_in_a_pipe) {
  const double b = 0.25;
  const Simulation oil =
      solved(tube, {"physics.flow.viscosity=exp(-T)",
                    "physics.heat={plugin='heat', conductivity=3.125, velocity='u', "
                    "source='exp(-T)*shear_rate^2', boundary=[{on='top', temperature=0}]}"});
  check_near(oil.quantity("Q"), pi * (1 + b), 1e-4);
  check_near(oil.probe("T", {0.5, 0}), 2 * std::log(1 + b), 1e-3);
}

BOOST_AUTO_TEST_CASE(a_turning_shaft_gives_couettes_swirl) {
  const Simulation shaft =
      solved(tube, {"mesh.box=[0, 1, 1, 2]", "physics.flow.force=[0, 0]", "physics.flow.swirl=true",
                    "physics.flow.boundary=[{on='bottom', velocity=[0, 0], swirl_velocity=1}]",
                    "quantities={M={torque='bottom'}, power={integral='shear_rate^2'}}"});
  check_near(shaft.probe("u_theta", {0.5, 1.5}), (4 / 1.5 - 1.5) / 3, 1e-4);
  check_near(shaft.quantity("M"), -16 * pi / 3, 1e-6);
  check_near(shaft.quantity("power"), 16 * pi / 3, 1e-5);
}

BOOST_AUTO_TEST_CASE(the_shear_rate_has_the_hoop_strain) {
  // The strain rates of this stretching are 2, -1 and -1.
  const Simulation stretched =
      solved(tube, {"mesh.periodic=[]", "physics.flow.inertia=false",
                    "physics.flow.boundary=[{on='all', velocity=['2*x', '-y']}]"});
  for (const double radius : {0.0, 0.5}) {
    check_near(stretched.probe("shear_rate", {0.5, radius}), std::sqrt(12), 1e-7);
  }
}

BOOST_AUTO_TEST_CASE(a_round_part_restarts_and_runs_on_threads) {
  Scratch scratch;
  const std::string torque = "quantities.M={torque='inner', about=[0, 0]}";
  const Simulation first = solved(gap, {torque});
  check_near(solved(gap, {torque}, nullptr, 2).quantity("M"), first.quantity("M"), 1e-12);
  Simulation finer = load(gap, {torque, "mesh.size=0.3", "discretisation.order=3"});
  finer.restart(scratch.write("state.tvs", first.solution().state()));
  check_near(finer.probe("u_y", {1.5, 0}), (4 / 1.5 - 1.5) / 3, 1e-3);
}

BOOST_AUTO_TEST_CASE(what_makes_no_sense_round_an_axis_is_refused) {
  check_refused(tube, {"mesh.box=[0, -1, 1, 1]"}, {"mesh.axis", "across its axis"});
  check_refused(tube,
                {"physics.heat={plugin='heat', conductivity=1,"
                 "boundary=[{on='bottom', temperature=0}]}"},
                {"the axis has no area"});
  check_refused(gap, {"physics.flow.swirl=true"}, {"swirl", "needs an axis"});
}

BOOST_AUTO_TEST_CASE(the_time_integral_of_the_torque_is_the_angular_momentum) {
  const Simulation drum = solved(gap, {"physics.flow.boundary=[{on='all', velocity=['-y', 'x']}]",
                                       "discretisation.order=2", "time={end=0.2, step=0.05}",
                                       "quantities={M={torque=['inner', 'outer'], about=[0, 0]},"
                                       "J={time_integral='-M'}, L={integral='x*u_y - y*u_x'}}"});
  check_near(drum.quantity("J"), drum.quantity("L"), 1e-4);
}

BOOST_AUTO_TEST_CASE(thin_cells_that_bend_are_warned_of_at_a_low_order) {
  for (const int order : {2, 3}) {
    const Simulation film = solved(gap, {"mesh.shapes[0].circle=[0, 0, 1.04]",
                                         "discretisation.order=" + std::to_string(order)});
    BOOST_TEST(std::ranges::any_of(film.solution().warnings(), [](const Warning& warning) {
                 return warning.text.find("too thin for the bend") != std::string::npos;
               }) == (order == 2));
  }
}
