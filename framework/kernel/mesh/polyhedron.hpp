// Geometry of flat faces and of polyhedra.
//
// The direction of an edge, and the axes and the first corner of a face, follow from their shapes
// alone. So two cells agree on them without asking each other, also across a periodic side.
#pragma once

#include "framework/kernel/mesh/any_mesh.hpp"

namespace thermovem {

/// A polygon in space.
struct FlatFace {
  Position origin;              ///< Its first corner.
  std::array<Position, 2> axes; ///< Orthonormal.
  Position normal;              ///< The unit normal out of the cell that it was made for.
  std::vector<Point> polygon;   ///< Along the axes, anticlockwise.

  [[nodiscard]] Position at(Point place) const {
    return origin + place.x * axes[0] + place.y * axes[1];
  }
  [[nodiscard]] Point place_of(Position position) const {
    return {dot(position - origin, axes[0]), dot(position - origin, axes[1])};
  }
};

struct Polyhedron {
  std::vector<Position> corners;         ///< In the order of AnyMesh::vertices_of.
  std::vector<std::array<int, 2>> edges; ///< In that of edges_of, each from its start to its end.
  IndexLists face_corners;               ///< In the order of each face's polygon.
  IndexLists face_edges;                 ///< Edge i runs between corner i and the next.
  std::vector<FlatFace> faces;
};

/// A cell of a solid mesh, in offsets from `origin`.
Polyhedron polyhedron_of(const AnyMesh& mesh, int cell, Position origin);

/// One of its faces alone.
FlatFace face_of(const SolidMesh& mesh, int cell, int face);

using Tetrahedron = std::array<Position, 4>;

/// Whether no face is seen from behind, so that the cones from this point fill the polyhedron.
bool sees_every_face(const Polyhedron& polyhedron, Position apex);

/// Tetrahedra that fill a polyhedron, convex or not.
std::vector<Tetrahedron> tetrahedra_of(const Polyhedron& polyhedron);

inline double volume_of(const Tetrahedron& corners) {
  const auto& [a, b, c, d] = corners;
  return std::abs(dot(cross(b - a, c - a), d - a)) / 6;
}

} // namespace thermovem
