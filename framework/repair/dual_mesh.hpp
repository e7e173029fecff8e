// The polygonal dual of a mesh of triangles.
#pragma once

#include "framework/kernel/mesh/shaped_mesh.hpp"

#include <thermovem/curves.hpp>

namespace thermovem {

/// One cell round each vertex, through the centroids of its triangles. Cells are cut along the
/// outline, named curves and the borders of regions, so all of those keep their shape and names.
CurvedMeshData dual_mesh(const Mesh& triangles, const Arcs& arcs = {});

} // namespace thermovem
