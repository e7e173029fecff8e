// The geometry of faces and polyhedra that the writers need.
#pragma once

#include <thermovem/solid_mesh.hpp>

#include <cmath>

namespace thermovem::writers {

inline double norm(Position a) { return std::sqrt(dot(a, a)); }
inline Position normalised(Position a) { return (1 / norm(a)) * a; }

/// Convex, and anticlockwise as seen from outside the body that it bounds.
using Polygon = std::vector<Position>;

Position mean_corner(const std::vector<Polygon>& polygons);
/// Whether b, c and d are anticlockwise as seen from beyond them, looking back at a, and not just
/// by round-off.
bool spans_volume(Position a, Position b, Position c, Position d);

/// It points out of the face's first cell.
Position normal_of(const SolidMesh& mesh, int face);
/// Triangles of the mesh's vertices, which turn as the face does.
std::vector<std::array<int, 3>> face_triangles(const SolidMesh& mesh, int face);
/// Puts the corners of a convex polygon in order, anticlockwise round the normal.
void sort_round(Position normal, std::vector<Position>& corners);

/// The vertex that an edge of the cell joins to `from`, and that is not in `base`; or -1.
int vertex_above(const SolidMesh& mesh, int cell, int from, std::span<const int> base);
/// If the cell is a tetrahedron or a convex hexahedron: its vertices in VTK's order. Otherwise
/// none.
std::vector<int> standard_corners(const SolidMesh& mesh, int cell);

} // namespace thermovem::writers
