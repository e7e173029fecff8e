// Coarse versions of the shipped cases, against the published values in docs/verification.md.
#include "tests/support/cases.hpp"

#include <tuple>

using namespace thermovem::test;

BOOST_AUTO_TEST_CASE(heated_cavity) {
  for (const auto& [rayleigh, nusselt] :
       {std::pair{"1e3", 1.1178}, {"1e4", 2.24475}, {"1e5", 4.52164}, {"1e6", 8.8252}}) {
    check_near(
        solved("heated_cavity", {"mesh.cells=[8,8]", std::string("parameters.Ra=") + rayleigh})
            .quantity("Nu"),
        nusselt, 1e-4);
  }
}

BOOST_AUTO_TEST_CASE(heated_cavity_without_continuation) {
  check_near(solved("heated_cavity", {"mesh.cells=[12,12]", "parameters.Ra=1e7", "solver={}"})
                 .quantity("Nu"),
             16.523, 2e-4);
}

BOOST_AUTO_TEST_CASE(lid_driven_cavity) {
  const auto cavity = solved("lid_driven_cavity", {"mesh.cells=[16,16]"});
  check_near(cavity.quantity("u_min"), -0.3885698, 1e-3);
  check_near(cavity.quantity("v_max"), 0.3769447, 1e-3);
  check_near(cavity.quantity("v_min"), -0.5270771, 1e-3);
  check_near(cavity.quantity("psi_min"), -0.1189366, 1e-3);
}

BOOST_AUTO_TEST_CASE(cylinder) {
  const auto flow = solved("cylinder");
  check_near(flow.quantity("drag"), 5.57953523, 1e-8);
  check_near(flow.quantity("lift"), 0.01061895, 1e-6);
  check_near(flow.quantity("pressure_difference"), 0.11752017, 1e-5);
}

BOOST_AUTO_TEST_CASE(sphere) {
  check_near(solved("sphere", {"discretisation.order=3"}).quantity("drag"), 1.087, 3e-3);
}

BOOST_AUTO_TEST_CASE(vortex_breakdown) {
  const auto vessel = solved("vortex_breakdown");
  for (const auto& [name, height] : {std::pair{"first_start", 0.420},
                                     {"first_end", 0.775},
                                     {"second_start", 0.955},
                                     {"second_end", 1.117}}) {
    check_near(vessel.quantity(name), height, 1e-2);
  }
}

BOOST_AUTO_TEST_CASE(tube_bank) {
  for (const auto& [fraction, resistance] : {std::pair{"0.1", 24.83}, {"0.4", 217.89}}) {
    check_near(solved("tube_bank", {std::string("parameters.solid_fraction=") + fraction})
                   .quantity("resistance"),
               resistance, 3e-4);
  }
}

BOOST_AUTO_TEST_CASE(annulus) {
  const auto conductivity = [](const std::string& setting) {
    return solved("annulus", {"mesh.size=0.25", setting}).quantity("equivalent_conductivity");
  };
  check_near(conductivity("parameters.Ra=0"), 1, 1e-8);
  check_near(conductivity("discretisation.order=3"), conductivity("discretisation.order=4"), 1e-3);
}

// The value is that of Graetz's series for this Biot number.
BOOST_AUTO_TEST_CASE(oil_pipe_with_a_uniform_viscosity) {
  check_near(solved("oil_pipe", {"parameters.slope=0"}).quantity("Nu"), 9.0315, 1e-4);
}

BOOST_AUTO_TEST_CASE(mantle_convection) {
  for (const auto& [setting, nusselt, speed] : {std::tuple{"Ra=1e4", 4.884409, 42.864947},
                                                {"Ra=1e5", 10.534095, 193.21454},
                                                {"Ra=1e6", 21.972465, 833.98977},
                                                {"contrast=1000", 10.0660, 480.4334}}) {
    const auto mantle =
        solved("mantle_convection", {"mesh.cells=[14,14]", std::string("parameters.") + setting});
    check_near(mantle.quantity("Nu"), nusselt, 3e-4);
    check_near(mantle.quantity("Vrms"), speed, 3e-4);
  }
}

BOOST_AUTO_TEST_CASE(viscoplastic_convection) {
  const Overrides coarse{"mesh.cells=[16,16]", "discretisation.order=3"};
  const auto between = [](double value, double low, double high) {
    BOOST_TEST((value > low && value < high), value);
  };
  const auto stiff_lid = solved("viscoplastic_convection", coarse);
  between(stiff_lid.quantity("Nu"), 3.4091, 3.4305);
  between(stiff_lid.quantity("Vrms"), 248.93, 252.09);
  const auto mobile_lid =
      solved("viscoplastic_convection", {coarse[0], coarse[1], "physics.flow.viscosity=yielding"});
  between(mobile_lid.quantity("Nu"), 8.5217, 8.7475);
  between(mobile_lid.quantity("Vrms"), 140.19, 143.85);
}

BOOST_AUTO_TEST_CASE(backward_step) {
  const auto step = solved("backward_step", {"mesh.cells=[75,8]"});
  check_near(step.quantity("reattachment"), 6.10, 1e-2);
  check_near(step.quantity("eddy_start"), 4.85, 1e-2);
  check_near(step.quantity("eddy_end"), 10.48, 1e-2);
}

BOOST_AUTO_TEST_CASE(double_diffusion_with_equal_diffusivities_is_the_heated_cavity) {
  const auto box =
      solved("double_diffusion", {"mesh.cells=[8,8]", "parameters.Le=1", "parameters.N=0.9"});
  check_near(box.quantity("Nu"), 2.24475, 1e-4);
  check_near(box.quantity("Sh"), 2.24475, 1e-4);
}

BOOST_AUTO_TEST_CASE(the_water_carries_away_the_heat_sinks_power) {
  const auto sink = solved("heat_sink", {"mesh.size=4e-4"});
  check_near(sink.quantity("power"), 1000, 1e-12);
  check_near(entry(entry(sink.solution().summary().balances, "T"), "carried_out"), 1000, 1e-3);
}
