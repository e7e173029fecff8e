#include "support/polyhedra.hpp"

#include <algorithm>
#include <set>

namespace thermovem::writers {
namespace {

/// Two directions in which a polygon with this normal is anticlockwise.
std::array<Position, 2> axes_across(Position normal) {
  const Position first =
      normalised(cross(std::abs(normal.y) < 0.8 ? Position(0, 1, 0) : Position(0, 0, 1), normal));
  return {first, cross(normal, first)};
}

bool is_convex_hexahedron(const SolidMesh& mesh, std::span<const int> corners) {
  const auto at = [&](int level, int i) { return mesh.vertices[corners[4 * level + i % 4]]; };
  bool is_convex = std::set(corners.begin(), corners.end()).size() == 8;
  for (int i = 0; is_convex && i < 4; ++i) {
    is_convex = spans_volume(at(0, i), at(0, i + 1), at(0, i + 3), at(1, i)) &&
                spans_volume(at(1, i), at(1, i + 3), at(1, i + 1), at(0, i));
  }
  return is_convex;
}

} // namespace

bool spans_volume(Position a, Position b, Position c, Position d) {
  const Position normal = cross(c - b, d - b);
  return dot(b - a, normal) > 1e-9 * norm(normal) * norm(b - a);
}

int vertex_above(const SolidMesh& mesh, int cell, int from, std::span<const int> base) {
  for (const int face : mesh.cell_faces[cell]) {
    int before = mesh.faces[face].back();
    for (const int corner : mesh.faces[face]) {
      const int other = before == from ? corner : (corner == from ? before : -1);
      if (other >= 0 && std::ranges::count(base, other) == 0) {
        return other;
      }
      before = corner;
    }
  }
  return -1;
}

Position mean_corner(const std::vector<Polygon>& polygons) {
  Position sum;
  double count = 0;
  for (const Polygon& polygon : polygons) {
    for (const Position corner : polygon) {
      sum = sum + (corner - polygons[0][0]);
      ++count;
    }
  }
  return polygons[0][0] + (1 / count) * sum;
}

Position normal_of(const SolidMesh& mesh, int face) {
  const std::span<const int> corners = mesh.faces[face];
  const auto at = [&](std::size_t i) {
    return mesh.vertices[corners[i]] - mesh.vertices[corners[0]];
  };
  Position sum;
  for (std::size_t i = 2; i < corners.size(); ++i) {
    sum = sum + cross(at(i - 1), at(i));
  }
  return normalised(sum);
}

std::vector<std::array<int, 3>> face_triangles(const SolidMesh& mesh, int face) {
  const std::span<const int> corners = mesh.faces[face];
  const auto [first, second] = axes_across(normal_of(mesh, face));
  std::vector<Point> flat;
  for (const int corner : corners) {
    const Position offset = mesh.vertices[corner] - mesh.vertices[corners[0]];
    flat.push_back({dot(offset, first), dot(offset, second)});
  }
  std::vector<std::array<int, 3>> triangles = triangulate(flat);
  for (std::array<int, 3>& triangle : triangles) {
    triangle = {corners[triangle[0]], corners[triangle[1]], corners[triangle[2]]};
  }
  return triangles;
}

void sort_round(Position normal, std::vector<Position>& corners) {
  const std::array<Position, 2> axes = axes_across(normal);
  const Position middle = mean_corner({corners});
  std::ranges::sort(corners, {}, [&](Position at) {
    return std::atan2(dot(at - middle, axes[1]), dot(at - middle, axes[0]));
  });
}

std::vector<int> standard_corners(const SolidMesh& mesh, int cell) {
  const std::span<const int> faces = mesh.cell_faces[cell];
  const std::size_t sides = faces.size() == 4 ? 3 : (faces.size() == 6 ? 4 : 0);
  if (!std::ranges::all_of(faces, [&](int face) { return mesh.faces[face].size() == sides; })) {
    return {};
  }
  // VTK's base is anticlockwise as seen from inside.
  const std::span<const int> base = mesh.faces[faces[0]];
  std::vector<int> corners(base.begin(), base.end());
  if (mesh.face_cells[faces[0]][0] == cell) {
    std::reverse(corners.begin() + 1, corners.end());
  }
  for (std::size_t i = 0; i < (sides == 3 ? 1 : 4); ++i) {
    corners.push_back(vertex_above(mesh, cell, corners[i], base));
  }
  const bool is_standard =
      std::ranges::count(corners, -1) == 0 && (sides == 3 || is_convex_hexahedron(mesh, corners));
  return is_standard ? corners : std::vector<int>();
}

} // namespace thermovem::writers
