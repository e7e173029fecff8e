#include "framework/refine/cutting_planes.hpp"

#include "framework/support/disjoint_sets.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <set>

namespace thermovem {
namespace {

/// Faces are pieces of one wall if their normals differ by less than this, in radians. The second
/// figure also joins the triangles into which a warped face was split.
constexpr std::array wall_bends{1e-4, 0.5};

/// A cell without its hanging nodes: its walls, each of one or more faces, and the corners at which
/// three or more walls meet.
struct Skeleton {
  struct Corner {
    Position position;
    std::set<int> walls;
  };
  std::vector<Corner> corners;
  std::set<int> walls;

  [[nodiscard]] std::vector<int> corners_of(int wall) const {
    std::vector<int> found;
    for (int corner = 0; corner < std::ssize(corners); ++corner) {
      if (corners[corner].walls.contains(wall)) {
        found.push_back(corner);
      }
    }
    return found;
  }
  /// The other end of the edge that leaves a wall at one of its corners.
  [[nodiscard]] int across(int wall, int corner) const {
    const auto is_end = [&](const Corner& other) {
      return !other.walls.contains(wall) &&
             std::ranges::count_if(corners[corner].walls,
                                   [&](int shared) { return other.walls.contains(shared); }) == 2;
    };
    const auto end = std::ranges::find_if(corners, is_end);
    return end == corners.end() ? corner : static_cast<int>(end - corners.begin());
  }
  [[nodiscard]] Position middle(int a, int b) const {
    return corners[a].position + 0.5 * (corners[b].position - corners[a].position);
  }
};

Skeleton skeleton_of(const Polyhedra& mesh, int cell, double bend) {
  const std::vector<std::vector<int>> faces = mesh.faces_of(cell);
  DisjointSets walls(static_cast<int>(faces.size()));
  std::map<std::pair<int, int>, int> face_at;
  std::vector<Position> normals;
  for (int face = 0; face < std::ssize(faces); ++face) {
    normals.push_back(unit(mesh.area_of(faces[face])));
    for (std::size_t i = 0; i < faces[face].size(); ++i) {
      const auto edge = std::minmax({faces[face][i], faces[face][(i + 1) % faces[face].size()]});
      const int other = face_at.try_emplace(edge, face).first->second;
      if (length(normals[face] - normals[other]) < bend) {
        walls.join(face, other);
      }
    }
  }
  Skeleton skeleton;
  std::map<int, std::set<int>> walls_at;
  for (int face = 0; face < std::ssize(faces); ++face) {
    skeleton.walls.insert(walls.find(face));
    for (const int vertex : faces[face]) {
      walls_at[vertex].insert(walls.find(face));
    }
  }
  for (const auto& [vertex, meeting] : walls_at) {
    if (meeting.size() >= 3) {
      skeleton.corners.push_back({mesh.vertex(vertex), meeting});
    }
  }
  return skeleton;
}

/// Through three points, or as near as may be to four, in any order.
CuttingPlane plane_through(const std::vector<Position>& points) {
  const Position a = points[0];
  const Position b = points[1];
  const Position c = points[2];
  const Position d = points.back();
  // The product of the diagonals is the largest.
  const std::array products{cross(b - a, d - c), cross(c - a, d - b), cross(d - a, c - b)};
  const Position normal =
      *std::ranges::max_element(products, {}, [](Position of) { return length(of); });
  return {a + 0.25 * ((b - a) + (c - a) + (d - a)), unit(normal)};
}

/// The corners are cut off, and the octahedron that is left is quartered round its shortest
/// diagonal, which keeps the shapes from getting worse.
std::vector<CuttingPlane> tetrahedron_planes(const Skeleton& cell) {
  std::vector<CuttingPlane> planes;
  planes.reserve(4);
  for (int i = 0; i < 4; ++i) {
    planes.push_back(plane_through(
        {cell.middle(i, (i + 1) % 4), cell.middle(i, (i + 2) % 4), cell.middle(i, (i + 3) % 4)}));
  }
  // Each diagonal joins the middles of two opposite edges.
  using Ends = std::array<int, 4>;
  std::array<Ends, 3> diagonals{{{0, 1, 2, 3}, {0, 2, 1, 3}, {0, 3, 1, 2}}};
  const auto edge = [&](int a, int b) {
    return length(cell.corners[a].position - cell.corners[b].position);
  };
  // Of two that are equal, that between the more even edges splits a cube's sixth into its like.
  constexpr double tie_break = 1e-6;
  std::ranges::sort(diagonals, {}, [&](const Ends& of) {
    return length(cell.middle(of[0], of[1]) - cell.middle(of[2], of[3])) +
           tie_break * std::abs(edge(of[0], of[1]) - edge(of[2], of[3]));
  });
  const Ends shortest = diagonals[0];
  for (const int other : {1, 2}) {
    planes.push_back(
        plane_through({cell.middle(shortest[0], shortest[1]), cell.middle(shortest[2], shortest[3]),
                       cell.middle(diagonals[other][0], diagonals[other][1])}));
  }
  return planes;
}

/// Half way between a wall and the opposite one.
CuttingPlane plane_above(const Skeleton& cell, int wall) {
  std::vector<Position> middles;
  for (const int corner : cell.corners_of(wall)) {
    middles.push_back(cell.middle(corner, cell.across(wall, corner)));
  }
  return plane_through(middles);
}

std::vector<CuttingPlane> prism_planes(const Skeleton& cell, int base) {
  std::vector planes{plane_above(cell, base)};
  const std::vector<int> corners = cell.corners_of(base);
  for (int i = 0; i < 3; ++i) {
    std::vector<Position> middles;
    for (const int other : {corners[(i + 1) % 3], corners[(i + 2) % 3]}) {
      middles.push_back(cell.middle(corners[i], other));
      middles.push_back(cell.middle(cell.across(base, corners[i]), cell.across(base, other)));
    }
    planes.push_back(plane_through(middles));
  }
  return planes;
}

} // namespace

std::vector<CuttingPlane> regular_planes(const Polyhedra& mesh, int cell) {
  for (const double bend : wall_bends) {
    const Skeleton skeleton = skeleton_of(mesh, cell, bend);
    std::map<std::size_t, std::vector<int>> by_corners;
    for (const int wall : skeleton.walls) {
      by_corners[skeleton.corners_of(wall).size()].push_back(wall);
    }
    const auto has = [&](std::size_t corners, std::size_t triangles, std::size_t quadrilaterals) {
      return skeleton.corners.size() == corners && by_corners[3].size() == triangles &&
             by_corners[4].size() == quadrilaterals &&
             skeleton.walls.size() == triangles + quadrilaterals;
    };
    if (has(4, 4, 0)) {
      return tetrahedron_planes(skeleton);
    }
    if (has(6, 2, 3)) {
      return prism_planes(skeleton, by_corners[3][0]);
    }
    if (has(8, 0, 6)) {
      std::vector<CuttingPlane> planes;
      std::ranges::transform(skeleton.corners[0].walls, std::back_inserter(planes),
                             [&](int wall) { return plane_above(skeleton, wall); });
      return planes;
    }
  }
  return {};
}

std::vector<CuttingPlane> halving_planes(const Polyhedra& mesh, int cell) {
  const std::vector<std::vector<int>> faces = mesh.faces_of(cell);
  const Position origin = mesh.vertex(faces[0][0]);
  double volume = 0;
  Position moment;
  for (const std::vector<int>& corners : faces) {
    const Position a = mesh.vertex(corners[0]) - origin;
    for (std::size_t i = 2; i < corners.size(); ++i) {
      const Position b = mesh.vertex(corners[i - 1]) - origin;
      const Position c = mesh.vertex(corners[i]) - origin;
      volume += dot(a, cross(b, c));
      moment = moment + 0.25 * dot(a, cross(b, c)) * (a + b + c);
    }
  }
  const std::vector<int> vertices = mesh.vertices_of(cell);
  std::multimap<double, CuttingPlane, std::greater<>> by_width;
  for (const std::vector<int>& corners : faces) {
    const CuttingPlane plane{origin + (1 / volume) * moment, unit(mesh.area_of(corners))};
    const auto height = [&](int vertex) { return plane.height(mesh.vertex(vertex)); };
    const auto [lowest, highest] = std::ranges::minmax(vertices, {}, height);
    by_width.emplace(height(highest) - height(lowest), plane);
  }
  std::vector<CuttingPlane> planes;
  for (const auto& entry : by_width) {
    planes.push_back(entry.second);
  }
  return planes;
}

} // namespace thermovem
