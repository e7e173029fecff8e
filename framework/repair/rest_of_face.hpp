// Covers what some pieces leave of a face.
#pragma once

#include <thermovem/solid_mesh.hpp>

namespace thermovem {

/// Adds triangles to `pieces`, which turn as the face does and meet edge to edge. The rest may have
/// several parts, and holes. A vertex within `tolerance` of a side of the face lies on it.
void add_rest_of_face(const SolidMesh& mesh, int face, double tolerance, IndexLists& pieces);

} // namespace thermovem
