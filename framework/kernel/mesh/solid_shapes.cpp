#include "framework/kernel/mesh/solid_shapes.hpp"

#include "framework/kernel/mesh/box_tree.hpp"

#include <algorithm>
#include <numbers>

namespace thermovem {
namespace {

/// Calls `visit` with the corners, measured from `apex`, of triangles that cover the cell's faces
/// and turn anticlockwise as seen from outside. In a face that is not convex, some cancel others.
template <class Visit>
void for_each_fan_triangle(const SolidMesh& mesh, int cell, Position apex, Visit visit) {
  for (const int face : mesh.cell_faces[cell]) {
    const std::span<const int> corners = mesh.faces[face];
    const std::size_t swap = outward_sign(mesh, cell, face) > 0 ? 0 : 1;
    const auto at = [&](std::size_t corner) { return mesh.vertices[corners[corner]] - apex; };
    for (std::size_t i = 2; i < corners.size(); ++i) {
      visit(at(0), at(i - 1 + swap), at(i - swap));
    }
  }
}

Position first_corner_of(const SolidMesh& mesh, int cell) {
  return mesh.vertices[mesh.faces[mesh.cell_faces[cell][0]][0]];
}

} // namespace

const std::vector<Position>& gather(std::span<const Position> vertices,
                                    std::span<const int> corners, std::vector<Position>& polygon) {
  polygon.resize(corners.size());
  std::ranges::transform(corners, polygon.begin(), [&](int vertex) { return vertices[vertex]; });
  return polygon;
}

std::vector<Position> polygon_of(const SolidMesh& mesh, int face) {
  std::vector<Position> polygon;
  gather(mesh.vertices, mesh.faces[face], polygon);
  return polygon;
}

std::vector<int> vertices_of_cell(const SolidMesh& mesh, int cell) {
  std::vector<int> vertices;
  for (const int face : mesh.cell_faces[cell]) {
    vertices.insert(vertices.end(), mesh.faces[face].begin(), mesh.faces[face].end());
  }
  std::ranges::sort(vertices);
  vertices.erase(std::unique(vertices.begin(), vertices.end()), vertices.end());
  return vertices;
}

std::vector<int> surface_faces(const SolidMesh& mesh) {
  std::vector<int> faces;
  for (int face = 0; face < mesh.faces.size(); ++face) {
    if (mesh.face_cells[face][1] < 0) {
      faces.push_back(face);
    }
  }
  return faces;
}

Position mean_of(std::span<const Position> points) {
  Position sum;
  for (const Position point : points) {
    sum = sum + (point - points[0]);
  }
  return points[0] + (1 / static_cast<double>(points.size())) * sum;
}

double extent_of(std::span<const Position> points) {
  const SolidBox box = SolidBox::around(points);
  return length(box.high - box.low);
}

Position area_vector(std::span<const Position> polygon) {
  Position twice;
  for (std::size_t i = 2; i < polygon.size(); ++i) {
    twice = twice + cross(polygon[i - 1] - polygon[0], polygon[i] - polygon[0]);
  }
  return 0.5 * twice;
}

double warp_of(std::span<const Position> polygon) {
  if (polygon.size() == 3) {
    return 0;
  }
  const Position normal = unit(area_vector(polygon));
  const Position middle = mean_of(polygon);
  double warp = 0;
  for (const Position corner : polygon) {
    warp = std::max(warp, std::abs(dot(corner - middle, normal)));
  }
  return warp;
}

FacePlane::FacePlane(std::span<const Position> polygon)
    : origin(mean_of(polygon)), normal(unit(area_vector(polygon))),
      first(unit(cross(std::abs(normal.y) < 0.8 ? Position(0, 1, 0) : Position(0, 0, 1), normal))),
      second(cross(normal, first)) {}

std::vector<Point> FacePlane::flattened(std::span<const Position> points) const {
  std::vector<Point> flat(points.size());
  std::ranges::transform(points, flat.begin(), [&](Position at) { return flattened(at); });
  return flat;
}

std::vector<std::array<int, 3>> triangles_of(const SolidMesh& mesh, int face) {
  const std::vector<Position> polygon = polygon_of(mesh, face);
  std::vector<std::array<int, 3>> triangles = triangulate(FacePlane(polygon).flattened(polygon));
  for (std::array<int, 3>& triangle : triangles) {
    for (int& corner : triangle) {
      corner = mesh.faces[face][corner];
    }
  }
  return triangles;
}

Position point_inside(std::span<const Position> polygon) {
  const std::vector<Point> flat = FacePlane(polygon).flattened(polygon);
  if (is_strictly_convex(flat)) {
    return mean_of(polygon);
  }
  const auto [a, b, c] = std::ranges::max(triangulate(flat), {}, [&](std::array<int, 3> corner) {
    return cross(flat[corner[1]] - flat[corner[0]], flat[corner[2]] - flat[corner[0]]);
  });
  return mean_of(std::array{polygon[a], polygon[b], polygon[c]});
}

Position nearest_on_segment(Position a, Position b, Position position) {
  const double square = dot(b - a, b - a);
  return a + (square > 0 ? std::clamp(dot(position - a, b - a) / square, 0.0, 1.0) : 0) * (b - a);
}

Position nearest_on_face(std::span<const Position> polygon, Position position) {
  const FacePlane plane(polygon);
  if (encloses(plane.flattened(polygon), plane.flattened(position))) {
    return position - plane.height(position) * plane.normal;
  }
  Position best = polygon[0];
  Position before = polygon.back();
  for (const Position corner : polygon) {
    const Position nearest = nearest_on_segment(before, corner, position);
    best = length(nearest - position) < length(best - position) ? nearest : best;
    before = corner;
  }
  return best;
}

double volume_of(const SolidMesh& mesh, int cell) {
  double sum = 0;
  for_each_fan_triangle(mesh, cell, first_corner_of(mesh, cell),
                        [&](Position a, Position b, Position c) { sum += dot(a, cross(b, c)); });
  return sum / 6;
}

Position centroid_of(const SolidMesh& mesh, int cell) {
  const Position apex = first_corner_of(mesh, cell);
  double sum = 0;
  Position moment;
  for_each_fan_triangle(mesh, cell, apex, [&](Position a, Position b, Position c) {
    sum += dot(a, cross(b, c));
    moment = moment + dot(a, cross(b, c)) * (a + b + c);
  });
  return apex + (1 / (4 * sum)) * moment;
}

double thickness_of(const SolidMesh& mesh, int cell) {
  Position largest;
  for (const int face : mesh.cell_faces[cell]) {
    const std::span<const int> corners = mesh.faces[face];
    const auto at = [&](std::size_t i) {
      return mesh.vertices[corners[i]] - mesh.vertices[corners[0]];
    };
    Position area;
    for (std::size_t i = 2; i < corners.size(); ++i) {
      area = area + cross(at(i - 1), at(i));
    }
    largest = dot(area, area) > dot(largest, largest) ? area : largest;
  }
  const Position origin = first_corner_of(mesh, cell);
  double low = 0;
  double high = 0;
  for (const int face : mesh.cell_faces[cell]) {
    for (const int corner : mesh.faces[face]) {
      low = std::min(low, dot(mesh.vertices[corner] - origin, largest));
      high = std::max(high, dot(mesh.vertices[corner] - origin, largest));
    }
  }
  return length(largest) > 0 ? (high - low) / length(largest) : 0;
}

bool encloses(const SolidMesh& mesh, int cell, Position position) {
  // The faces fill a solid angle of 4 pi as seen from inside, and of 0 from outside. This sums the
  // halves of the triangles' solid angles.
  double sum = 0;
  const auto add = [&](Position a, Position b, Position c) {
    sum +=
        std::atan2(dot(a, cross(b, c)), length(a) * length(b) * length(c) + dot(a, b) * length(c) +
                                            dot(b, c) * length(a) + dot(c, a) * length(b));
  };
  for (const int face : mesh.cell_faces[cell]) {
    // A fan would not do: its triangles may reach beyond the face, and through the position.
    const int swap = outward_sign(mesh, cell, face) > 0 ? 0 : 1;
    for (const std::array<int, 3>& triangle : triangles_of(mesh, face)) {
      add(mesh.vertices[triangle[0]] - position, mesh.vertices[triangle[1 + swap]] - position,
          mesh.vertices[triangle[2 - swap]] - position);
    }
  }
  return sum > std::numbers::pi;
}

} // namespace thermovem
