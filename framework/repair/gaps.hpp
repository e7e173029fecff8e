// Finds places where parts of a mesh were probably meant to meet, and do not.
#pragma once

#include "framework/kernel/mesh/any_mesh.hpp"

namespace thermovem {

/// At most one warning, of the kind "gap". It looks at the outline only, so it costs little.
std::vector<Warning> mesh_warnings(const Mesh& mesh);
std::vector<Warning> mesh_warnings(const AnyMesh& mesh);

} // namespace thermovem
