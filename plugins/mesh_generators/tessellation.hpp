// From sites to a conforming mesh of their Voronoi cells.
#pragma once

#include "box.hpp"
#include "voronoi_cells.hpp"

namespace thermovem::generators {

/// Mirrors a lattice point that lies just outside the box back in.
Point reflected_inside(const BoxSettings& box, Point lattice);

/// Distorts the sites, and collapses the edges that are shorter than `shortest` times the thickness
/// (twice the area over the perimeter) of their cells, because short edges spoil the conditioning.
MeshData tessellate(const BoxSettings& box, std::vector<Point> sites, Random& random,
                    double shortest);

} // namespace thermovem::generators
