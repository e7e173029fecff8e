// How the commands show warnings, and the exit status that --strict makes of them.
#pragma once

#include <thermovem/solution.hpp>

namespace thermovem::app {

/// "warning (KIND): TEXT" on a line for each.
std::string warning_lines(const std::vector<Warning>& warnings);

/// Prints them on standard error, however quiet the run is, and returns the exit status.
int close_with_warnings(const std::vector<Warning>& warnings, bool strict);

inline constexpr const char* strict_help = "Exit with status 4 if there is a warning";

} // namespace thermovem::app
