// A mesh with what the released type Mesh has no room for: curves, periodic sides and an axis.
#pragma once

#include "framework/kernel/mesh/path.hpp"

#include <optional>

namespace thermovem {

/// By edge, from its first vertex to its second.
using Arcs = std::map<int, Bulge>;

struct ShapedMesh : Mesh {
  Arcs arcs;
  /// Each periodic edge's image: a translate of it on the outline, which runs the other way.
  std::map<int, int> images;
  /// If the mesh turns round an axis: the coordinate that is the distance from it.
  std::optional<int> radial;

  [[nodiscard]] bool is_on_axis(int edge) const {
    const auto [from, to] = edges[edge].vertices;
    return radial && coordinate(vertices[from], *radial) == 0 &&
           coordinate(vertices[to], *radial) == 0 && !arcs.contains(edge);
  }
};

/// From the edge's first vertex to its second.
Path path_of_edge(const Mesh& mesh, const Arcs& arcs, int edge);

/// The cell's corners, with enough points on its curved sides to stand for them within a thousandth
/// of their bulge.
std::vector<Point> fine_polygon(const Mesh& mesh, const Arcs& arcs, int cell);

} // namespace thermovem
