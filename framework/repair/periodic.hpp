// Makes sides of a mesh each other's images.
#pragma once

#include "framework/kernel/mesh/any_mesh.hpp"

#include <thermovem/settings.hpp>

namespace thermovem {

/// Each pair has the names of two boundaries of the mesh, with their places in the case. Where one
/// side has a vertex that the other lacks, the other's cell takes it. Edges are numbered anew.
void join_periodic_sides(std::span<const std::array<Value, 2>> pairs, ShapedMesh& mesh);
/// The same for faces. Where those of the two sides differ, both are cut into common pieces.
void join_periodic_sides(std::span<const std::array<Value, 2>> pairs, ShapedSolid& mesh);

} // namespace thermovem
