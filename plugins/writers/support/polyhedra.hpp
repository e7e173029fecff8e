// The cells of a 3D mesh as pieces that viewers and pictures can handle.
#pragma once

#include <thermovem/solid_mesh.hpp>

#include <cmath>

namespace thermovem::writers {

inline double norm(Position a) { return std::sqrt(dot(a, a)); }
inline Position normalised(Position a) { return (1 / norm(a)) * a; }

/// It points out of the face's first cell.
Position normal_of(const SolidMesh& mesh, int face);
/// Triangles of the mesh's vertices, which turn as the face does.
std::vector<std::array<int, 3>> face_triangles(const SolidMesh& mesh, int face);
/// Puts the corners of a convex polygon in order, anticlockwise round the normal.
void sort_round(Position normal, std::vector<Position>& corners);

/// If the cell is a tetrahedron or a convex hexahedron: its vertices in VTK's order. Otherwise
/// none.
std::vector<int> standard_corners(const SolidMesh& mesh, int cell);

/// A tetrahedron or a convex hexahedron, with its corners in VTK's order.
struct Block {
  std::vector<Position> corners;
  std::vector<int> vertices; ///< The mesh's vertex at each corner, or -1.
};

/// They fill the cell exactly, whether it is convex or not.
std::vector<Block> blocks_of(const SolidMesh& mesh, int cell);

} // namespace thermovem::writers
