// Which way counts as across a cut through the inside of a mesh.
#pragma once

#include "framework/kernel/mesh/geometry.hpp"

namespace thermovem {

/// The sign that turns the flux out of each facet's first cell into the flow across the cut. That
/// is towards +x, +y or +z: whichever each connected piece of the cut faces most.
std::map<int, double> orient_cut(const AnyMesh& mesh, const Geometry& geometry,
                                 const std::vector<int>& facets);

} // namespace thermovem
