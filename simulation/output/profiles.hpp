// Formulas sampled along a line or a boundary: the table [profiles].
#pragma once

#include <thermovem/simulation.hpp>
#include <thermovem/solid_writer.hpp>

namespace thermovem::output {

struct Profile {
  struct Station {
    double distance = 0;
    Position position;
    std::vector<Location> cells; ///< The value is their mean; there are none outside the mesh.
  };

  std::string name;
  std::vector<std::string> columns, formulas;
  std::vector<Station> stations;
};

Declaration profile_declaration();
Profile read_profile(const Simulation& simulation, const Value& entry);
/// Every member of the team gets the whole table.
Table sample(const Profile& profile, const Solution& solution);

} // namespace thermovem::output
