// summary.json. A number that is not finite is written as null.
#pragma once

#include <thermovem/solution.hpp>

namespace thermovem::output {

/// `summary` stands in for the solution's own; `statistics` are as in Results.
std::string summary_json(const Solution& solution, const Summary& summary,
                         const Named<Named<double>>& statistics);

/// The summary of a study: for each series of runs, each quantity's estimate.
std::string study_json(bool converged, const std::vector<Warning>& warnings,
                       const Named<Named<Named<double>>>& estimates);

} // namespace thermovem::output
