// The polygonal dual of a mesh of triangles.
#pragma once

#include <thermovem/mesh_source.hpp>

namespace thermovem {

/// One cell round each vertex, through the centroids of its triangles. Cells are cut along the
/// outline, named curves and the borders of regions, so all of those keep their shape and names.
MeshData dual_mesh(const Mesh& triangles);

} // namespace thermovem
