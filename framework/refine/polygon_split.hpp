// How one polygon is split. A triangle becomes four like it, any other convex cell a fan of
// quadrilaterals, and a cell with a notch two cells with less of one.
#pragma once

#include "framework/kernel/mesh/shaped_mesh.hpp"

namespace thermovem {

/// New edges end at stations of the cell's outline: number 2 i is its vertex i, and 2 i + 1 the
/// middle of its side i. As an edge is only ever halved, the cells on both sides of it agree.
struct PolygonSplit {
  struct Stretch {
    int from, to; ///< Stations, anticlockwise. They are the same for a single point.
  };

  /// Each child's shares of the outline. New edges join them, by way of the centre if there is one.
  std::vector<std::vector<Stretch>> children;
  std::optional<Point> centre{};
  /// By station: the bulge of the edge from there to the centre, if it is curved.
  std::map<int, Bulge> bends{};
};

/// It has no children if no way was found.
PolygonSplit split_polygon(const ShapedMesh& mesh, int cell);

} // namespace thermovem
