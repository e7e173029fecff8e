// What a case asks to have written: the tables [output] and [profiles].
#pragma once

#include "simulation/output/profiles.hpp"

namespace thermovem::output {

struct Plan {
  Named<std::unique_ptr<Writer>> writers;
  std::vector<Profile> profiles;
};

/// The keys of [output] that belong to no writer.
Declaration output_declaration();
/// Checks both tables and loads the writers. It touches no file.
Plan read_plan(const Simulation& simulation);
std::vector<Profile> read_profiles(const Simulation& simulation);

} // namespace thermovem::output
