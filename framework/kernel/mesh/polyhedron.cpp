#include "framework/kernel/mesh/polyhedron.hpp"

#include "framework/kernel/mesh/solid_shapes.hpp"

#include <algorithm>
#include <cmath>

namespace thermovem {
namespace {

// Two directions in no special relation to any mesh. The first says which way is up.
constexpr Position upwards{0.5403023058681398, 0.3183098861837907, 0.7788007830714049};
constexpr Position sideways{0.8414709848078965, -0.4342944819032518, 0.3010299956639812};

/// `corners` run anticlockwise as seen from outside if `outwards`. On return they are in the order
/// of the polygon.
FlatFace flatten(std::span<const Position> vertices, std::span<int> corners, bool outwards) {
  FlatFace face;
  thread_local std::vector<Position> polygon;
  Position up = unit(area_vector(gather(vertices, corners, polygon)));
  face.normal = (outwards ? 1 : -1) * up;
  if (dot(up, upwards) < 0) {
    up = -1 * up;
    std::ranges::reverse(corners);
  }
  const auto height = [&, base = vertices[corners[0]]](int corner) {
    return dot(vertices[corner] - base, sideways);
  };
  std::rotate(corners.begin(), std::ranges::min_element(corners, {}, height), corners.end());
  face.origin = vertices[corners[0]];
  face.axes[1] = unit(cross(up, sideways));
  face.axes[0] = cross(face.axes[1], up);
  face.polygon.reserve(corners.size());
  for (const int corner : corners) {
    face.polygon.push_back(face.place_of(vertices[corner]));
  }
  return face;
}

int index_among(std::span<const int> list, int item) {
  return static_cast<int>(std::ranges::find(list, item) - list.begin());
}

} // namespace

FlatFace face_of(const SolidMesh& mesh, int cell, int face) {
  std::vector<int> corners(mesh.faces[face].begin(), mesh.faces[face].end());
  return flatten(mesh.vertices, corners, mesh.face_cells[face][0] == cell);
}

Polyhedron polyhedron_of(const AnyMesh& mesh, int cell, Position origin) {
  Polyhedron solid;
  const std::span<const int> vertices = mesh.vertices_of(cell);
  for (const int vertex : vertices) {
    solid.corners.push_back(mesh.vertex(vertex) - origin);
  }
  for (const int edge : mesh.edges_of(cell)) {
    auto [start, end] = mesh.ends_of(edge);
    if (dot(mesh.vertex(end) - mesh.vertex(start), upwards) < 0) {
      std::swap(start, end);
    }
    solid.edges.push_back({index_among(vertices, start), index_among(vertices, end)});
  }
  std::vector<int> corners;
  std::vector<int> edges;
  for (const int face : mesh.facets_of(cell)) {
    const std::span<const int> listed = mesh.corners_of(face);
    corners.assign(listed.begin(), listed.end());
    FlatFace& flat = solid.faces.emplace_back(
        flatten(mesh.solid()->vertices, corners, mesh.cells_of(face)[0] == cell));
    flat.origin = flat.origin - origin;
    edges.clear();
    for (std::size_t i = 0; i < corners.size(); ++i) {
      const int from = index_among(listed, corners[i]);
      const int to = index_among(listed, corners[(i + 1) % corners.size()]);
      const int first = (from + 1) % std::ssize(listed) == to ? from : to;
      edges.push_back(index_among(mesh.edges_of(cell), mesh.edges_of_face(face)[first]));
    }
    solid.face_edges.add(edges);
    for (int& corner : corners) {
      corner = index_among(vertices, corner);
    }
    solid.face_corners.add(corners);
  }
  return solid;
}

bool sees_every_face(const Polyhedron& polyhedron, Position apex) {
  constexpr double round_off = 1e-11; // A face through the apex is seen edge on.
  return std::ranges::all_of(polyhedron.faces, [&](const FlatFace& face) {
    const double reach = length(face.origin - apex) + length(face.polygon[1]);
    return dot(face.origin - apex, face.normal) >= -round_off * reach;
  });
}

} // namespace thermovem
