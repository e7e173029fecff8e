// From the volumes that Gmsh has meshed to polyhedra and their names.
#pragma once

#include <thermovem/solid_source.hpp>

namespace thermovem::outline {

/// If there are physical volumes, only they count. `path` serves for messages.
SolidMeshData solid_of_model(const std::string& path);

} // namespace thermovem::outline
