// The files that `mesh convert` and `mesh make` write.
#pragma once

#include "framework/kernel/mesh/any_mesh.hpp"

namespace thermovem::app {

/// Refuses a name that is not .vtu or .off, or that something other than a file has.
void check_mesh_target(const std::string& path);

/// Such a file keeps curves too.
bool keeps_names(const std::string& path);

/// An earlier file is replaced whole or not at all.
void write_mesh(const AnyMesh& mesh, const std::string& path);

} // namespace thermovem::app
