// From the model that Gmsh has meshed to cells, names and curves.
#pragma once

#include "support/gmsh_scope.hpp"

namespace thermovem::outline {

/// If there are physical surfaces, only they count, as in the files that Gmsh saves.
CurvedMeshData mesh_of_model();

} // namespace thermovem::outline
