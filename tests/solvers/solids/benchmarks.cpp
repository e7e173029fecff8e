// Coarse versions of the shipped 3D cases, against the published values in docs/verification.md.
#include "tests/support/cases.hpp"

using namespace thermovem;
using namespace thermovem::test;

BOOST_AUTO_TEST_CASE(heated_cube) {
  check_near(solved("heated_cube", {"parameters.Ra=1e4", "mesh.cells=[3,3,3]"}).quantity("Nu"),
             2.0542, 3e-3);
}

BOOST_AUTO_TEST_CASE(mantle_box) {
  const Simulation box = solved("mantle_box", {"mesh.cells=[3,2,4]"});
  check_near(box.quantity("Nu"), 3.5374, 5e-3);
  check_near(box.quantity("Vrms"), 40.999, 5e-3);
}
