// Finds flat pieces that stand for a curve or a curved surface. An estimate is for the shape that
// the mesh has, and cannot see what that lacks of the true one.
#pragma once

#include "framework/kernel/mesh/any_mesh.hpp"

namespace thermovem {

struct Faceting {
  double misfit = 0; ///< About how far the mesh lies from the smooth shape, over its radius.
  Position place;
};

/// The worst stretch of the boundary, of a named surface or of the border of a region, along which
/// the normal turns by several gentle bends. The misfit is 0 if there is none.
Faceting find_faceting(const AnyMesh& mesh);

} // namespace thermovem
