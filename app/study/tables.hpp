// A study's results as text, as CSV and as plots.
#pragma once

#include "app/study/outcome.hpp"

namespace thermovem::app {

/// The line for the series' last run, below a heading if that is due.
std::string latest_row(const Series& series, Refinement refinement);
std::string estimates_text(const Named<Estimate>& estimates);

std::string study_csv(const std::vector<Series>& all);
/// Errors on logarithmic axes, and quantities. Empty if there are neither.
std::string study_svg(const std::vector<Series>& all, Refinement refinement);

} // namespace thermovem::app
