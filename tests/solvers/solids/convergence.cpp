// The patch test and the rates on four families of polyhedra, and extruded cases against plane
// ones.
#include "tests/support/cases.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

using namespace thermovem;
using namespace thermovem::test;

namespace {

/// Flow and heat, coupled both ways. The sources follow from [exact].
const std::string coupled = R"toml(
[physics.flow]
plugin = "navier_stokes"
viscosity = "1 + T^2/2"
boundary = [{ on = "all", velocity = "ue" }]
[physics.heat]
plugin = "heat"
conductivity = 1
velocity = "u"
boundary = [{ on = "all", temperature = "Te" }]
[parameters]
ue = ["sin(x)*cos(y)*cos(z)", "cos(x)*sin(y)*cos(z)", "-2*cos(x)*cos(y)*sin(z)"]
Te = "sin(x + 2*y)*exp(z)/2"
[exact]
derive_sources = true
u = "ue"
T = "Te"
p = "sin(x - y + z)"
[solver]
tolerance = 1e-10
)toml";

/// The unit cube in n^3 blocks. Each is an L-shaped prism and the bar that completes it, so the
/// faces of the next block hang on theirs.
std::string notched_blocks(int n) {
  const std::vector<std::vector<std::array<int, 2>>> sections{
      {{0, 0}, {2, 0}, {2, 1}, {1, 1}, {1, 2}, {0, 2}}, {{1, 1}, {2, 1}, {2, 2}, {1, 2}}};
  const int row = 2 * n + 1;
  std::string text = fmt::format("# vtk DataFile Version 2.0\nblocks\nASCII\n"
                                 "DATASET UNSTRUCTURED_GRID\nPOINTS {} double\n",
                                 row * row * row);
  for (int i = 0; i < row * row * row; ++i) {
    const std::array place{i % row, i / row % row, i / row / row};
    text += fmt::format("{} {} {}\n", 0.5 * place[0] / n, 0.5 * place[1] / n, 0.5 * place[2] / n);
  }
  std::string cells;
  std::size_t numbers = 0;
  for (int block = 0; block < n * n * n; ++block) {
    const std::array low{2 * (block % n), 2 * (block / n % n), 2 * (block / n / n)};
    for (const auto& section : sections) {
      const auto vertex = [&](std::size_t corner, int end) {
        const auto [i, j] = section[corner % section.size()];
        return low[0] + i + row * (low[1] + j + row * (low[2] + 2 * end));
      };
      std::vector<int> stream{static_cast<int>(section.size()) + 2};
      for (std::size_t i = 0; i < section.size(); ++i) {
        stream.insert(stream.end(),
                      {4, vertex(i, 0), vertex(i + 1, 0), vertex(i + 1, 1), vertex(i, 1)});
      }
      for (const int end : {0, 1}) {
        stream.push_back(static_cast<int>(section.size()));
        for (std::size_t i = 0; i < section.size(); ++i) {
          stream.push_back(vertex(i, end));
        }
      }
      cells += fmt::format("{} {}\n", stream.size(), fmt::join(stream, " "));
      numbers += stream.size() + 1;
    }
  }
  const int count = 2 * n * n * n;
  return text + fmt::format("CELLS {} {}\n{}CELL_TYPES {}\n{}\n", count, numbers, cells, count,
                            fmt::join(std::vector(count, 42), " "));
}

Simulation solved_on(const std::string& family, int n, int order, Overrides overrides = {}) {
  Scratch scratch;
  overrides.push_back(fmt::format("discretisation.order={}", order));
  overrides.push_back(
      family == "notched"
          ? fmt::format("mesh.file='{}'", scratch.write("blocks.vtk", notched_blocks(n)))
          : fmt::format("mesh={{generator='{0}', cells=[{1},{1},{1}]}}", family, n));
  return solved(coupled, overrides);
}

} // namespace

BOOST_AUTO_TEST_CASE(the_patch_test_holds_on_every_family) {
  for (const std::string family : {"hexes", "tets", "voronoi", "notched"}) {
    for (int order = 1; order <= (family == "hexes" ? 6 : 3); ++order) {
      const Simulation patch = solved_on(
          family, family == "voronoi" || order < 3 ? 2 : 1, order,
          {fmt::format("parameters.ue=['(y + z)^{0}', '(x - z/2)^{0} + y', '(x/2 + y)^{0} - z']",
                       order),
           fmt::format("parameters.Te='(x - y + z/2)^{}'", order),
           fmt::format("exact.p='(x + y - z)^{}'", order - 1), "physics.flow.viscosity=1",
           "physics.flow.inertia=false", "physics.heat.velocity=[0,0,0]"});
      BOOST_TEST(error_of(patch, "u", "h1") < 1e-9, family << ", order " << order);
      BOOST_TEST(error_of(patch, "T", "h1") < 1e-9, family << ", order " << order);
      BOOST_TEST(error_of(patch, "p", "l2") < 1e-7, family << ", order " << order);
    }
  }
}

BOOST_AUTO_TEST_CASE(errors_fall_at_the_optimal_rates_on_every_family) {
  for (const std::string family : {"hexes", "tets", "cvt", "notched"}) {
    for (const int order : {1, 2, 3}) {
      const int n = order == 1 ? 3 : 2;
      const Simulation coarse = solved_on(family, n, order);
      const Simulation fine = solved_on(family, 2 * n, order);
      BOOST_TEST(fine.solution().summary().divergence < 1e-11);
      for (const auto& [field, norms] : fine.solution().summary().errors) {
        for (const auto& [norm, error] : norms) {
          const double rate = std::log2(error_of(coarse, field, norm) / error);
          const int expected = norm == "l2" && field != "p" ? order + 1 : order;
          BOOST_TEST_MESSAGE(family << " " << order << " " << field << " " << norm << " " << rate);
          BOOST_TEST(rate > expected - 0.3,
                     family << ", order " << order << ", " << field << " " << norm << ": " << rate);
        }
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(an_extruded_cavity_gives_the_plane_answer) {
  const Overrides plane{"parameters.Ra=1e4", "mesh.cells=[4,4]", "solver={}"};
  const Simulation flat = solved("heated_cavity", plane);
  for (const std::string ends : {"mesh.periodic=[['back','front']]",
                                 "physics.flow.boundary=[{on=['back','front'], slip=true}]"}) {
    Overrides solid = plane;
    solid.insert(solid.end(),
                 {ends, "mesh.extrude={depth=0.25, layers=1}", "profiles={}",
                  "physics.flow.force=[0,'Ra*Pr*T',0]", "quantities={Q={heat_flow='left'}}"});
    const Simulation extruded = solved("heated_cavity", solid);
    check_near(4 * extruded.quantity("Q"), flat.quantity("Nu"), 1e-4);
    check_near(extruded.probe_3d("u_y", 0.1, 0.45, 0.1), flat.probe("u_y", {0.1, 0.45}), 3e-3);
    BOOST_TEST(std::abs(extruded.probe_3d("u_z", 0.1, 0.45, 0.125)) < 1e-6);
  }
}
