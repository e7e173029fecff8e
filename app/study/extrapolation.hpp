// A quantity's limit under refinement, and how far to trust it.
#pragma once

#include <cmath>
#include <span>
#include <string>

namespace thermovem::app {

struct Estimate {
  double value = NAN;
  double error = NAN; ///< NaN if nothing can be said.
  double rate = NAN;  ///< p in value + C size^p, if the last three results fit that.
  std::string remark;
};

/// Richardson extrapolation with the observed rate. `sizes` are the mesh sizes or time steps, from
/// coarse to fine.
Estimate extrapolate(std::span<const double> sizes, std::span<const double> values);

} // namespace thermovem::app
