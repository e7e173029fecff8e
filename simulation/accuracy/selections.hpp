// A condition in [mesh.regions] or [mesh.boundaries] takes whole cells or facets, and split ones
// keep their parent's names. An estimate cannot see how far that is from what the condition
// describes.
#pragma once

#include "simulation/meshed_case.hpp"

namespace thermovem {

/// The keys of those conditions that would select another shape if the cells at its border were
/// split.
std::vector<std::string> conditions_across_cells(const MeshedCase& first);

} // namespace thermovem
