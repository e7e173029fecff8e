// Cuts faces that lie against each other, but do not match, into pieces that do.
#pragma once

#include "framework/kernel/mesh/solid_shapes.hpp"

namespace thermovem {

/// For each face of `one`, finds the faces of `other` that lie against it once it has moved by
/// `shift`, and cuts both into their common pieces and a rest. Without a shift, the pieces of both
/// sides have the same vertices. All are faces of the surface. Returns how many were cut; their
/// cells then have hanging nodes.
std::size_t cut_into_common_pieces(SolidMesh& mesh, const std::vector<int>& one,
                                   const std::vector<int>& other, Position shift = {});

} // namespace thermovem
