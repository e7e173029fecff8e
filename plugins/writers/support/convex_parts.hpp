// Cuts any polyhedron into convex ones.
#pragma once

#include <thermovem/solid_mesh.hpp>

namespace thermovem::writers {

/// Convex, and anticlockwise as seen from outside the body that it bounds.
using Polygon = std::vector<Position>;

/// `surface` bounds the polyhedron. Each part is given by its faces.
std::vector<std::vector<Polygon>> convex_parts(const std::vector<Polygon>& surface);

} // namespace thermovem::writers
