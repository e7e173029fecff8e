#include "app/run/warnings.hpp"

#include "framework/support/launcher.hpp"

#include <cstdio>

namespace thermovem::app {

std::string warning_lines(const std::vector<Warning>& warnings) {
  std::string lines;
  for (const Warning& warning : warnings) {
    lines += "warning (" + warning.kind + "): " + warning.text + "\n";
  }
  return lines;
}

int close_with_warnings(const std::vector<Warning>& warnings, bool strict) {
  constexpr int doubtful = 4;
  if (launched_rank() == 0) {
    std::fflush(stdout);
    std::fputs(warning_lines(warnings).c_str(), stderr);
  }
  return strict && !warnings.empty() ? doubtful : 0;
}

} // namespace thermovem::app
