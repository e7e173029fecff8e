// Geometry of polygons in space and of polyhedra. Only differences of positions are multiplied, so
// results are as accurate far from the origin as near it.
#pragma once

#include "framework/kernel/mesh/any_mesh.hpp"

namespace thermovem {

/// Copies the positions of `corners` into `polygon`, which keeps its storage, and returns it.
const std::vector<Position>& gather(std::span<const Position> vertices,
                                    std::span<const int> corners, std::vector<Position>& polygon);
std::vector<Position> polygon_of(const SolidMesh& mesh, int face);
/// Each once, sorted.
std::vector<int> vertices_of_cell(const SolidMesh& mesh, int cell);
/// The faces that have a cell on one side only.
std::vector<int> surface_faces(const SolidMesh& mesh);

Position mean_of(std::span<const Position> points);
/// The diagonal of the box round the points.
double extent_of(std::span<const Position> points);
/// As long as the area, and pointing to the side from which the polygon is anticlockwise.
Position area_vector(std::span<const Position> polygon);
/// The largest distance of a corner from the polygon's mean plane.
double warp_of(std::span<const Position> polygon);

/// The mean plane of a polygon that has an area, with axes in which it is anticlockwise.
struct FacePlane {
  explicit FacePlane(std::span<const Position> polygon);

  [[nodiscard]] double height(Position at) const { return dot(at - origin, normal); }
  [[nodiscard]] Point flattened(Position at) const {
    return {dot(at - origin, first), dot(at - origin, second)};
  }
  [[nodiscard]] std::vector<Point> flattened(std::span<const Position> points) const;

  Position origin, normal, first, second;
};

/// Covers a face with triangles of the mesh's vertices, which turn as the face does.
std::vector<std::array<int, 3>> triangles_of(const SolidMesh& mesh, int face);
/// A point well inside a flat polygon, convex or not.
Position point_inside(std::span<const Position> polygon);

Position nearest_on_segment(Position a, Position b, Position position);
/// The point of a flat polygon that is nearest to `position`.
Position nearest_on_face(std::span<const Position> polygon, Position position);

/// +1 if the face is anticlockwise as seen from outside the cell, and -1 otherwise.
inline int outward_sign(const SolidMesh& mesh, int cell, int face) {
  return mesh.face_cells[face][0] == cell ? 1 : -1;
}
double volume_of(const SolidMesh& mesh, int cell);
Position centroid_of(const SolidMesh& mesh, int cell);
/// The cell's extent across its largest face: the side of a cube, or the height of a slab. The
/// faces may turn either way.
double thickness_of(const SolidMesh& mesh, int cell);
/// Points on the cell's faces may count as in or out.
bool encloses(const SolidMesh& mesh, int cell, Position position);

} // namespace thermovem
