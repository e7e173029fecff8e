// Viewers find a position by walking from piece to piece, so pieces that meet face to face are
// preferred: cones from a point that sees the whole cell, or the wedges of a prism. Only what is
// neither is cut along the planes of its faces.
#include "support/blocks.hpp"

#include "support/convex_parts.hpp"

#include <algorithm>
#include <optional>
#include <set>
#include <utility>

namespace thermovem::writers {
namespace {

/// Of the mesh's vertices, anticlockwise as seen from outside.
using Triangles = std::vector<std::array<int, 3>>;

Triangles outward_triangles(const SolidMesh& mesh, int cell, std::span<const int> faces) {
  Triangles triangles;
  for (const int face : faces) {
    for (const auto& [a, b, c] : face_triangles(mesh, face)) {
      triangles.push_back(mesh.face_cells[face][0] == cell ? std::array{a, b, c}
                                                           : std::array{a, c, b});
    }
  }
  return triangles;
}

std::vector<Polygon> placed(const SolidMesh& mesh, const Triangles& triangles) {
  std::vector<Polygon> polygons;
  polygons.reserve(triangles.size());
  for (const auto& [a, b, c] : triangles) {
    polygons.push_back({mesh.vertices[a], mesh.vertices[b], mesh.vertices[c]});
  }
  return polygons;
}

/// A point behind every triangle. Starting from the middle, it steps behind the plane that it is
/// farthest in front of, by a margin that shrinks until there is room for it.
std::optional<Position> point_behind_all(const std::vector<Polygon>& triangles) {
  constexpr int most_steps = 200;
  Position point = mean_corner(triangles);
  const auto normal = [](const Polygon& at) {
    return normalised(cross(at[1] - at[0], at[2] - at[0]));
  };
  const auto height = [&](const Polygon& at) { return dot(point - at[0], normal(at)); };
  double margin = 0.2 * norm(triangles[0][0] - point);
  for (int step = 0; step < most_steps; ++step, margin *= 0.95) {
    if (std::ranges::all_of(triangles, [&](const Polygon& at) {
          return spans_volume(point, at[0], at[1], at[2]);
        })) {
      return point;
    }
    const Polygon& worst = *std::ranges::max_element(triangles, {}, height);
    point = point - (height(worst) + margin) * normal(worst);
  }
  return {};
}

/// Returns false if no point sees all the triangles.
bool add_cones(const SolidMesh& mesh, const Triangles& triangles, std::vector<Block>& blocks) {
  const std::optional<Position> apex = point_behind_all(placed(mesh, triangles));
  for (const auto& [a, b, c] : apex ? triangles : Triangles()) {
    blocks.push_back(
        {{*apex, mesh.vertices[a], mesh.vertices[b], mesh.vertices[c]}, {-1, a, b, c}});
  }
  return apex.has_value();
}

/// Empty unless the cell is a prism. `surface` tells along which diagonals its sides are cut.
std::vector<Block> wedges_of(const SolidMesh& mesh, int cell, const Triangles& surface) {
  const std::span<const int> faces = mesh.cell_faces[cell];
  const auto corners_of = [&](int face) { return mesh.faces[face].size(); };
  const int base = std::ranges::max(faces, {}, corners_of);
  if (std::ranges::count(faces, corners_of(base), corners_of) != 2 ||
      std::ranges::count(faces, 4U, corners_of) + 2 != std::ssize(faces) ||
      corners_of(base) + 2 != faces.size()) {
    return {};
  }
  std::set<std::pair<int, int>> edges;
  for (const auto& [a, b, c] : surface) {
    edges.insert({{a, b}, {b, c}, {c, a}});
  }
  std::vector<Block> blocks;
  for (const std::array<int, 3>& low : outward_triangles(mesh, cell, {&base, 1})) {
    std::array<int, 3> high{};
    std::ranges::transform(low, high.begin(), [&](int from) {
      return vertex_above(mesh, cell, from, mesh.faces[base]);
    });
    Triangles wedge{low, {high[0], high[2], high[1]}};
    for (int i = 2, j = 0; j < 3; i = j++) {
      if (edges.contains({low[i], high[j]}) ||
          (!edges.contains({low[j], high[i]}) && low[i] < low[j])) {
        wedge.insert(wedge.end(), {{low[j], low[i], high[j]}, {low[i], high[i], high[j]}});
      } else {
        wedge.insert(wedge.end(), {{low[j], low[i], high[i]}, {low[j], high[i], high[j]}});
      }
    }
    if (std::ranges::count(high, -1) > 0 || !add_cones(mesh, wedge, blocks)) {
      return {};
    }
  }
  return blocks;
}

std::vector<Block> cones_of_convex_parts(const std::vector<Polygon>& surface) {
  std::vector<Block> blocks;
  for (const std::vector<Polygon>& part : convex_parts(surface)) {
    const Position apex = mean_corner(part);
    for (const Polygon& face : part) {
      for (std::size_t i = 2; i < face.size(); ++i) {
        const double area = norm(cross(face[i - 1] - face[0], face[i] - face[0]));
        if (area > 1e-12 * dot(face[i] - apex, face[i] - apex) &&
            spans_volume(apex, face[0], face[i - 1], face[i])) {
          blocks.push_back({{apex, face[0], face[i - 1], face[i]}, {-1, -1, -1, -1}});
        }
      }
    }
  }
  return blocks;
}

/// Whether the surfaces between each two opposite faces of a hexahedron are flat, as in a box or a
/// prism. If they are not, VTK finds a slightly wrong volume. Their warp is a cubic that is zero at
/// both faces, so two more zeros settle it.
bool has_flat_layers(std::span<const Position> corners) {
  constexpr std::array<std::array<int, 8>, 3> opposite{
      {{0, 1, 2, 3, 4, 5, 6, 7}, {0, 1, 5, 4, 3, 2, 6, 7}, {0, 3, 7, 4, 1, 2, 6, 5}}};
  bool are_flat = true;
  for (const std::array<int, 8>& faces : opposite) {
    for (const double share : {1.0 / 3, 2.0 / 3}) {
      const auto at = [&](int i) {
        return corners[faces[i]] - corners[0] + share * (corners[faces[i + 4]] - corners[faces[i]]);
      };
      const Position normal = normalised(cross(at(2) - at(0), at(3) - at(1)));
      are_flat = are_flat && std::abs(dot(at(1) - at(0), normal)) <=
                                 1e-9 * norm(corners[faces[4]] - corners[0]);
    }
  }
  return are_flat;
}

} // namespace

std::vector<Block> blocks_of(const SolidMesh& mesh, int cell) {
  if (Block whole{{}, standard_corners(mesh, cell)}; !whole.vertices.empty()) {
    for (const int vertex : whole.vertices) {
      whole.corners.push_back(mesh.vertices[vertex]);
    }
    if (whole.corners.size() == 4 || has_flat_layers(whole.corners)) {
      return {whole};
    }
  }
  const Triangles surface = outward_triangles(mesh, cell, mesh.cell_faces[cell]);
  std::vector<Block> blocks;
  if (!add_cones(mesh, surface, blocks)) {
    blocks = wedges_of(mesh, cell, surface);
  }
  return blocks.empty() ? cones_of_convex_parts(placed(mesh, surface)) : blocks;
}

} // namespace thermovem::writers
