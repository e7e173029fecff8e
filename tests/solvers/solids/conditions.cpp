// Each kind of boundary condition and of quantity in three dimensions, against exact solutions.
#include "tests/support/cases.hpp"

#include <numbers>

using namespace thermovem;
using namespace thermovem::test;

namespace {

/// Between the plates z = 0 and z = 1. The flow is u_x = 2 z (1 - z), and the pressure 4 (2 - x).
const std::string plates = R"toml(
[mesh]
generator = "voronoi"
cells = [2, 2, 2]
box = [0, 0, 0, 2, 3, 1]
[mesh.boundaries]
middle = "x == 1"
[physics.flow]
plugin = "navier_stokes"
viscosity = 1
density = 3
boundary = [
  { on = ["bottom", "top"], slip = true },
  { on = "left", pressure = 8 },
  { on = "right", outflow = true },
]
[exact]
u = ["2*z*(1 - z)", 0, 0]
p = "4*(2 - x)"
[quantities]
Q = { flow_rate = "right" }
drag = { force = "back" }
moment = { torque = "back", about = [0, 0, 1] }
mixed = { bulk = "z^2", on = "right" }
fastest = { max = "u_x" }
fastest_out = { max = "u_x - (y - 1.2)^2", on = "right" }
spin = { value = "vorticity_y", at = [0.3, 0.4, 0.25] }
heating = { integral = "shear_rate^2" }
outwards = { integral = "n_z*p", on = "front" }
)toml";

const std::string slab = R"toml(
[mesh]
generator = "hexes"
cells = [2, 2, 4]
[mesh.regions]
lower = "z < 0.5"
upper = "z > 0.5"
[mesh.boundaries]
joint = "z == 0.5"
[physics.heat]
plugin = "heat"
conductivity = { lower = 1, upper = 4 }
boundary = [{ on = "back", temperature = 400 }, { on = "front", temperature = 300 }]
[quantities]
q = { heat_flow = "back" }
)toml";

Simulation solved_plates(Overrides overrides) {
  overrides.insert(overrides.begin(), "mesh.boundaries={}");
  return solved(plates, overrides);
}

void check_plates(const Simulation& flow) {
  BOOST_TEST(error_of(flow, "u", "h1") < 1e-8);
  BOOST_TEST(error_of(flow, "p", "l2") < 1e-7);
  check_near(flow.quantity("Q"), 1, 1e-9);
  check_near(flow.quantity("drag_x"), 12, 1e-8);
  check_near(flow.quantity("drag_z"), -24, 1e-8);
}

} // namespace

BOOST_AUTO_TEST_CASE(pressures_and_slip_walls_give_the_flow_between_plates) {
  for (const std::string order : {"2", "3"}) {
    const Simulation flow = solved_plates({"discretisation.order=" + order});
    check_plates(flow);
    // The shear stress is 2 and the pressure's centre lies at x = 2/3.
    check_near(flow.quantity("moment_x"), -24 * 1.5, 1e-8);
    check_near(flow.quantity("moment_y"), -12 + 24 * 2.0 / 3, 1e-8);
    check_near(flow.quantity("moment_z"), -12 * 1.5, 1e-8);
    check_near(flow.quantity("mixed"), 0.3, 1e-8);
    check_near(flow.quantity("fastest"), 0.5, 1e-7);
    check_near(flow.quantity("fastest_out"), 0.5, 1e-6);
    check_near(flow.quantity("spin"), 1, 1e-8);
    check_near(flow.quantity("heating"), 8, 1e-8);
    check_near(flow.quantity("outwards"), 24, 1e-8);
    BOOST_TEST(flow.solution().warnings().empty());
  }
}

BOOST_AUTO_TEST_CASE(an_inlet_a_traction_and_both_couplings_give_the_same_flow) {
  const std::string ends = R"toml(physics.flow.boundary=[{ on = ["bottom", "top"], slip = true },
    { on = "left", velocity = ["2*z*(1 - z)", 0, 0] },
    { on = "right", traction = [0, 0, "2 - 4*z"] }])toml";
  check_plates(solved_plates({ends}));
  check_plates(solved_plates({ends, "solver.coupling=fixed_point", "solver.tolerance=1e-10"}));
}

BOOST_AUTO_TEST_CASE(a_cut_counts_the_flow_along_its_axis) {
  const Simulation flow =
      solved(plates, {"mesh.generator=tets", "quantities.cut={flow_rate='middle'}"});
  check_plates(flow);
  check_near(flow.quantity("cut"), 1, 1e-9);
}

BOOST_AUTO_TEST_CASE(periodic_sides_join_in_two_directions_even_with_one_cell_across) {
  for (const std::string cells : {"mesh.cells=[1,1,2]", "mesh.cells=[3,2,2]"}) {
    for (const std::string family : {"hexes", "tets"}) {
      const Simulation flow =
          solved_plates({"mesh.generator=" + family, cells, "discretisation.order=3",
                         "mesh.periodic=[['left','right'],['bottom','top']]",
                         "physics.flow.boundary=[]", "physics.flow.force=[4,0,0]", "exact.p=0"});
      BOOST_TEST(error_of(flow, "u", "h1") < 1e-8);
      check_near(flow.quantity("Q"), 1, 1e-9);
      check_near(flow.quantity("drag_x"), 12, 1e-8);
    }
  }
}

BOOST_AUTO_TEST_CASE(a_triply_periodic_flow_loses_its_free_shifts) {
  const std::string kolmogorov = R"toml(
[mesh]
generator = "hexes"
cells = [1, 1, 4]
periodic = [["left", "right"], ["bottom", "top"], ["back", "front"]]
[discretisation]
order = 5
[physics.flow]
plugin = "navier_stokes"
viscosity = 1
force = ["4*pi^2*sin(2*pi*z)", 0, 0]
[exact]
u = ["sin(2*pi*z)", 0, 0]
)toml";
  BOOST_TEST(error_of(solved(kolmogorov), "u", "l2") < 1e-4);
  check_refused(kolmogorov, {"physics.flow.force=[0,1,0]"}, {"rigid motion"});
}

BOOST_AUTO_TEST_CASE(order_1_holds_a_linear_shear_between_slip_walls) {
  const Simulation flow = solved_plates(
      {"discretisation.order=1", "physics.flow.inertia=false", "exact={u=['z',0,0],p=0}",
       R"toml(physics.flow.boundary=[{ on = "all", velocity = ["z", 0, 0] },
         { on = ["bottom", "top"], slip = true }, { on = "right", outflow = true }])toml"});
  BOOST_TEST(error_of(flow, "u", "h1") < 1e-9);
  check_near(flow.quantity("Q"), 1.5, 1e-10);
}

BOOST_AUTO_TEST_CASE(resistances_add_up_across_regions_a_contact_and_a_film) {
  check_near(solved(slab).quantity("q"), 100 / 0.625, 1e-10);
  for (const std::string family : {"hexes", "tets"}) {
    const Simulation wall =
        solved(slab, {"mesh.generator=" + family, "discretisation.order=3",
                      R"toml(physics.heat.boundary=[{ on = "back", temperature = "400 + 0*x" },
                        { on = "joint", contact = 8 },
                        { on = "front", transfer = 4, ambient = 300 }])toml"});
    check_near(wall.quantity("q"), 100, 1e-9);
    check_near(wall.probe_3d("T", 0.3, 0.6, 0.75), 400 - 100 * (0.5 + 0.125 + 0.0625), 1e-10);
    const auto [lowest, highest] = entry(wall.solution().summary().ranges, "T");
    check_near(lowest, 325, 1e-10);
    check_near(highest, 400, 1e-10);
    BOOST_TEST(wall.solution().warnings().empty());
  }
}

BOOST_AUTO_TEST_CASE(a_contact_pairs_the_nodes_that_face_each_other) {
  // Above the joint T is x y + z, and below it x y + z - 1/2, so the flux across it is 1.
  const Simulation wall =
      solved(slab, {"mesh.generator=tets", "discretisation.order=3", "physics.heat.conductivity=1",
                    "exact.T={lower='x*y + z - 0.5', upper='x*y + z'}",
                    R"toml(physics.heat.boundary=[{ on = "joint", contact = 2 },
           { on = "all", temperature = { lower = "x*y + z - 0.5", upper = "x*y + z" } }])toml"});
  BOOST_TEST(error_of(wall, "T", "h1") < 1e-9);
}

BOOST_AUTO_TEST_CASE(a_conductivity_may_be_a_matrix_of_three_rows) {
  const Overrides linear{"physics.heat.boundary=[{on='all', temperature='x + 2*y + 3*z'}]"};
  const auto with = [&](const std::string& matrix) {
    return Overrides{linear[0], "physics.heat.conductivity=" + matrix};
  };
  check_near(solved(slab, with("[[4, 1, 1], [1, 3, 0.5], [1, 0.5, 2]]")).quantity("q"), -8, 1e-10);
  // Its eigenvalues are 5, -1 and -1.
  check_refused(slab, with("[[1, 2, 2], [2, 1, 2], [2, 2, 1]]"), {"least eigenvalue", "-1"});
  check_refused(slab, with("[[2, 1], [1, 3]]"), {"[[2, 1, 0], [1, 3, 0], [0, 0, 1]]"});
}

BOOST_AUTO_TEST_CASE(narrow_sources_and_fluxes_keep_their_power_on_coarse_cells) {
  const std::string sink = "{on='back', temperature=0}";
  const Simulation spot =
      solved(slab, {"mesh.generator=cvt", "mesh.cells=[2,2,2]", "mesh.boundaries={}",
                    "physics.heat.conductivity=1", "physics.heat.boundary=[" + sink + "]",
                    "physics.heat.source='exp(-((x-0.3)^2 + (y-0.6)^2 + (z-0.7)^2)/0.02^2)'"});
  check_near(spot.quantity("q"), -std::pow(std::numbers::pi * 0.02 * 0.02, 1.5), 1e-3);
  const Simulation patch =
      solved(slab, {"physics.heat.boundary=[" + sink +
                    ", {on='front', heat_flux='(x-0.3)^2 + (y-0.6)^2 < 0.03^2 ? 1 : 0'}]"});
  check_near(patch.quantity("q"), -std::numbers::pi * 0.03 * 0.03, 1e-3);
}

BOOST_AUTO_TEST_CASE(a_heated_channel_conserves_energy_to_round_off) {
  const Simulation channel =
      solved_plates({"exact={}", "physics.heat={plugin='heat', conductivity=0.05, velocity='u'}",
                     "physics.heat.capacity='1 + 0.01*(T - 300)'",
                     "physics.heat.boundary=[{on='left', inflow_temperature=300}, {on='back', "
                     "heat_flux='0.1*x*y'}]"});
  const Named<double>& balance = entry(channel.solution().summary().balances, "T");
  BOOST_TEST(entry(balance, "carried_out") > 0.5);
  BOOST_TEST(std::abs(entry(balance, "imbalance")) < 1e-7);
}

BOOST_AUTO_TEST_CASE(a_cube_cools_at_the_rate_of_its_first_mode) {
  const Simulation cube =
      solved(slab, {"mesh.cells=[2,2,2]", "discretisation.order=4", "physics.heat.conductivity=1",
                    "physics.heat.boundary=[{on='all', temperature=300}]",
                    "initial.T='300 + sin(pi*x)*sin(pi*y)*sin(pi*z)'",
                    "time={end=0.03, tolerance=1e-5}", "quantities={mean={mean='T - 300'}}"});
  constexpr double pi = std::numbers::pi;
  check_near(cube.quantity("mean"), std::pow(2 / pi, 3) * std::exp(-3 * pi * pi * 0.03), 1e-3);
}

BOOST_AUTO_TEST_CASE(jumps_along_an_edge_are_warned_of) {
  const Simulation corner = solved(
      slab, {"physics.heat.boundary=[{on='back', temperature=400}, {on='left', temperature=300}]"});
  BOOST_TEST(std::ranges::count(corner.solution().warnings(), "corner", &Warning::kind) == 1);
}

BOOST_AUTO_TEST_CASE(a_pipe_with_too_few_faces_is_warned_of) {
  const std::string pipe = R"toml(
[mesh]
generator = "outline"
size = 0.6
shapes = [{ circle = [0, 0, 1], sides = "wall" }]
extrude = { depth = 1, layers = 1 }
periodic = [["back", "front"]]
[physics.flow]
plugin = "navier_stokes"
inertia = false
viscosity = 1
force = [0, 0, 8]
[quantities]
Q = { flow_rate = "front" }
)toml";
  const Simulation coarse = solved(pipe);
  BOOST_REQUIRE(coarse.solution().warnings().size() == 1U);
  check_mentions(coarse.solution().warnings()[0].text, {"flat", "0.57 %"});
  check_near(coarse.quantity("Q"), (1 - 4 * 0.006) * std::numbers::pi, 3e-3);
  const Simulation fine = solved(pipe, {"mesh.shapes[0].size=0.14"});
  BOOST_TEST(fine.solution().warnings().empty());
  check_near(fine.quantity("Q"), std::numbers::pi, 0.01);
}

BOOST_AUTO_TEST_CASE(the_jacobian_matches_finite_differences_on_polyhedra) {
  Simulation simulation =
      load(plates, {"mesh.boundaries={}", "physics.flow.viscosity='exp(-T) + 0.1*shear_rate'",
                    "physics.heat={plugin='heat', conductivity='0.01 + T^2', velocity='u', "
                    "boundary=[{on='left', temperature=1}]}"});
  const std::vector<JacobianCheck> checks = simulation.check_jacobian();
  BOOST_TEST(checks.size() >= 5U);
  for (const JacobianCheck& check : checks) {
    BOOST_TEST(check.passed, check.block << ": " << check.error);
  }
}

BOOST_AUTO_TEST_CASE(what_has_no_meaning_in_three_dimensions_is_refused_by_name) {
  const auto refused = [](const std::string& setting, const std::vector<std::string>& words) {
    check_refused(plates, {"mesh.boundaries={}", setting}, words);
  };
  refused("physics.flow.swirl=true", {"swirl", "3D"});
  refused("mesh.axis='x'", {"axis"});
  refused("quantities.psi={min='stream_function'}", {"stream_function", "two dimensions"});
  refused("quantities.spin={max='vorticity'}", {"vorticity_z"});
  refused("physics.flow.force=[0,-9.81]", {"force", "3 components", "along z"});
  refused("quantities.spin={value='p', at=[0.5,0.5]}", {"quantities.spin.at", "3"});
  refused("parameters.z=1", {"parameters.z", "the position"});
  refused("discretisation.order=7", {"order", "6"});
}

BOOST_AUTO_TEST_CASE(a_plane_case_keeps_its_own_z_and_has_no_other) {
  const Overrides plane{"mesh={generator='quads', cells=[2,2]}", "quantities={}",
                        "physics.heat.boundary=[{on='all', temperature='z + n_z + ddz'}]",
                        "physics.heat.conductivity=1"};
  Overrides own = plane;
  own.emplace_back("parameters={z=3, n_z=4, ddz=5}");
  check_near(solved(slab, own).probe("T", {0.5, 0.5}), 12, 1e-12);
  check_refused(slab, plane, {"'z'", "plane"});
  own.back() = "physics.heat.boundary=[{on='all', temperature='ddz(x)'}]";
  check_refused(slab, own, {"ddz", "plane"});
}
