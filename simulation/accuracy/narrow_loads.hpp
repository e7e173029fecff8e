// A load that is narrower than a cell is integrated by a rule of its own, at any order. Comparing
// two orders therefore does not show that rule's error.
#pragma once

#include "framework/assembly/discretisation.hpp"

namespace thermovem {

/// By cell: the error of the loads' integrals, as a share of the whole load. The whole team calls
/// it.
std::vector<double> narrow_load_errors(const Discretisation& discretisation);

} // namespace thermovem
