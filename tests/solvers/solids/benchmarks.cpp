// Coarse versions of the shipped 3D cases, against the published values in docs/verification.md.
#include "tests/support/cases.hpp"

using namespace thermovem;
using namespace thermovem::test;

BOOST_AUTO_TEST_CASE(heated_cube) {
  check_near(solved("heated_cube", {"mesh.cells=[4,4,4]"}).quantity("Nu"), 4.337, 5e-4);
}

BOOST_AUTO_TEST_CASE(mantle_box) {
  const Simulation box = solved("mantle_box");
  check_near(box.quantity("Nu"), 3.5374, 2e-4);
  check_near(box.quantity("Vrms"), 40.999, 1e-4);
}

BOOST_AUTO_TEST_CASE(cylinder_3d) {
  check_near(solved("cylinder_3d", {"discretisation.order=2"}).quantity("drag"), 6.185333, 2e-3);
}

BOOST_AUTO_TEST_CASE(the_oil_carries_off_the_power_of_the_chip) {
  const Simulation sink = solved("pin_fin_heat_sink", {"mesh.cells=[24,4,2]"});
  check_near(sink.quantity("power"), 0.35, 1e-10);
  // 6 mm^3/s of oil, of which the inlet conducts a little back.
  check_near(sink.quantity("outlet_temperature") - 313.15, 0.35 / (1.7e6 * 6e-9), 0.03);
}
