// Finds places where parts of a mesh were probably meant to meet, and do not.
#pragma once

#include <thermovem/solution.hpp>

namespace thermovem {

/// At most one warning, of the kind "gap". It looks at the outline only, so it costs little.
std::vector<Warning> mesh_warnings(const Mesh& mesh);

} // namespace thermovem
