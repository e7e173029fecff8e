// An advancing front: each of its edges in turn takes the visible vertex that sees it under the
// widest angle, which gives the constrained Delaunay triangles. Faces have few vertices.
#include "framework/repair/rest_of_face.hpp"

#include "framework/kernel/mesh/solid_shapes.hpp"

#include <algorithm>
#include <set>

namespace thermovem {
namespace {

/// The edges that have uncovered ground on their left.
struct Front {
  void add(int from, int to) {
    if (edges.erase({to, from}) == 0) {
      edges.insert({from, to});
    }
  }

  [[nodiscard]] bool is_clear(int from, int to) const {
    return std::ranges::none_of(edges, [&](std::pair<int, int> edge) {
      return segments_cross(points.at(from), points.at(to), points.at(edge.first),
                            points.at(edge.second));
    });
  }

  /// The third corner of the triangle on this edge, or -1.
  [[nodiscard]] int apex(int from, int to) const {
    std::set<std::pair<double, int>> candidates;
    for (const auto& edge : edges) {
      const Point a = points.at(from) - points.at(edge.first);
      const Point b = points.at(to) - points.at(edge.first);
      if (cross(a, b) > 1e-9 * length(a) * length(b)) {
        candidates.insert({dot(a, b) / cross(a, b), edge.first});
      }
    }
    const auto best = std::ranges::find_if(candidates, [&](std::pair<double, int> candidate) {
      return is_clear(from, candidate.second) && is_clear(to, candidate.second);
    });
    return best == candidates.end() ? -1 : best->second;
  }

  std::map<int, Point> points;
  std::set<std::pair<int, int>> edges;
};

} // namespace

void add_rest_of_face(const SolidMesh& mesh, int face, double tolerance, IndexLists& pieces) {
  const FacePlane plane(polygon_of(mesh, face));
  Front front;
  for (const std::span<const int> corners :
       {mesh.faces[face], std::span<const int>(pieces.items)}) {
    for (const int corner : corners) {
      front.points[corner] = plane.flattened(mesh.vertices[corner]);
    }
  }
  int before = mesh.faces[face].back();
  for (const int corner : mesh.faces[face]) {
    const Point from = front.points[before];
    const Point to = front.points[corner];
    std::map<double, int> on_side{{HUGE_VAL, corner}};
    for (const auto& [vertex, at] : front.points) {
      if (std::ranges::count(mesh.faces[face], vertex) == 0 &&
          distance_to_segment(from, to, at) <= tolerance) {
        on_side[length(at - from)] = vertex;
      }
    }
    for (const auto& next : on_side) {
      front.add(std::exchange(before, next.second), next.second);
    }
  }
  for (int piece = 0; piece < pieces.size(); ++piece) {
    before = pieces[piece].back();
    for (const int corner : pieces[piece]) {
      front.add(corner, std::exchange(before, corner));
    }
  }
  // There are fewer triangles than twice the points. If the pieces were faulty, the face's cell is
  // left open, and is refused.
  for (std::size_t made = 0; !front.edges.empty() && made < 2 * front.points.size(); ++made) {
    const auto [from, to] = *front.edges.begin();
    const int apex = front.apex(from, to);
    if (apex < 0) {
      return;
    }
    pieces.add(std::array{from, to, apex});
    front.add(to, from);
    front.add(apex, to);
    front.add(from, apex);
  }
}

} // namespace thermovem
