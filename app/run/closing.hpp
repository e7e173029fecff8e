// The summary that ends a run's log.
#pragma once

#include <thermovem/solution.hpp>

namespace thermovem::app {

/// `statistics` are as in Results.
std::string closing_summary(const Solution& solution, const Named<Named<double>>& statistics);

} // namespace thermovem::app
