// Cuts any polyhedron into convex ones.
#pragma once

#include "support/polyhedra.hpp"

namespace thermovem::writers {

/// `surface` bounds the polyhedron. Each part is given by its faces.
std::vector<std::vector<Polygon>> convex_parts(const std::vector<Polygon>& surface);

} // namespace thermovem::writers
