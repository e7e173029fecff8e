// Finds the reader that knows a mesh file, and lets it read.
#pragma once

#include "framework/kernel/loader/loader.hpp"

#include <thermovem/solid_source.hpp>

namespace thermovem {

/// `settings` is the table [mesh].
///
/// A folder goes to the readers as empty contents, with a slash at the end of its path. So does
/// the empty file NAME.foam, which stands for its folder, but under its own path.
AnyMeshData read_mesh_file(const Settings& settings, Loader& loader);

/// Whether Gmsh meshes such a file. `extension` is in lower case, without its dot.
bool is_geometry_extension(const std::string& extension);

} // namespace thermovem
