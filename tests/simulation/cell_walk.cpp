#include "framework/kernel/mesh/cell_walk.hpp"
#include "framework/kernel/mesh/any_locator.hpp"
#include "simulation/run.hpp"
#include "tests/support/cases.hpp"

#include <random>

using namespace thermovem;
using namespace thermovem::test;

BOOST_AUTO_TEST_CASE(a_walk_ends_where_the_locator_does_or_nowhere) {
  const std::string conduction = R"toml(
[physics.heat]
plugin = "heat"
conductivity = 1
boundary = [{ on = "all", temperature = 0 }]
)toml";
  std::mt19937 random(3);
  std::uniform_real_distribution<double> stride(-0.1, 0.1);
  for (const std::string table :
       {"generator='voronoi', cells=[9, 9]", "generator='triangles', cells=[5, 5], distortion=0.3",
        "generator='cvt', cells=[3, 3, 3]", "generator='tets', cells=[3, 3, 3]",
        "generator='outline', size=0.3, shapes=[{ circle = [0.5, 0.5, 0.5] }]"}) {
    const Simulation simulation = load(conduction, {"mesh={" + table + "}"});
    const AnyMesh& mesh = simulation.run().any_mesh();
    const Geometry geometry(mesh);
    const AnyLocator locator(mesh);
    CellWalk walk(mesh, geometry);
    Position position(0.5, 0.5, mesh.dimension() == 3 ? 0.5 : 0);
    int found = 0;
    for (int trial = 0; trial < 300; ++trial) {
      for (int axis = 0; axis < mesh.dimension(); ++axis) {
        position[axis] += stride(random) + 0.05 * (0.5 - position[axis]);
      }
      if (const std::optional<int> cell = walk.find(position)) {
        const std::vector<Location> touching = locator.touching(position);
        BOOST_TEST_REQUIRE(touching.size() == 1, table);
        BOOST_TEST(touching[0].cell == *cell, table);
        ++found;
      } else {
        walk.start_in(locator.nearest(position).cell);
      }
    }
    BOOST_TEST(found > 150, table);
  }
}
