// From sites in a box to a conforming mesh of their Voronoi cells, which Voro++ computes.
#pragma once

#include "box.hpp"

namespace thermovem::generators {

/// Refuses a grading that would crowd the sites of a 3D mesh too closely.
void check_solid_grading(const BoxSettings& box, const Settings& settings);

/// Mirrors a lattice point that lies just outside the box back in.
Position reflected_inside(const BoxSettings& box, Position lattice);

/// One of Lloyd's steps, which goes `relaxation` times the way to each cell's centroid.
void move_towards_centroids(const BoxSettings& box, double relaxation,
                            std::vector<Position>& sites);

/// Distorts and grades the sites, not the cells, so that faces stay flat. For the same reason short
/// edges cannot be collapsed: the sites are nudged until hardly an edge is shorter than `shortest`
/// times the cube root of its cell's volume.
SolidMeshData tessellate(const BoxSettings& box, std::vector<Position> sites, Random& random,
                         double shortest);

} // namespace thermovem::generators
