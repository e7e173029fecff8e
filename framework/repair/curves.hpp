// Gives a mesh's edges the curves that its source found.
#pragma once

#include "framework/kernel/mesh/shaped_mesh.hpp"
#include "framework/repair/draft.hpp"

#include <thermovem/curves.hpp>

namespace thermovem {

/// As build_mesh, with curves. It refuses one that folds a cell.
ShapedMesh build_shaped_mesh(CurvedMeshData data, const std::string& source, const Notice& notice,
                             const SlitChoice& slits = {});

} // namespace thermovem
