#include "framework/kernel/mesh/locator.hpp"

#include "framework/kernel/mesh/box_tree.hpp"
#include "framework/kernel/mesh/polygon.hpp"

#include <algorithm>
#include <limits>

namespace thermovem {
namespace {

/// How far round-off may put a point from a cell that it belongs to. Files often give vertices to
/// ten digits or so.
double tolerance(std::span<const Point> polygon) {
  const Box box = Box::around(polygon);
  return 1e-8 * length(box.high - box.low) + 1e-15 * (length(box.low) + length(box.high));
}

struct NearestSide {
  int side = 0;
  Point position;
  double distance = std::numeric_limits<double>::infinity();
};

} // namespace

struct Locator::Index {
  Index(const Mesh& cells, Arcs curves) : mesh(cells), arcs(std::move(curves)), tree(boxes()) {}

  [[nodiscard]] std::vector<Box> boxes() const {
    std::vector<Box> all(mesh.cell_count());
    std::vector<Point> polygon;
    for (int cell = 0; cell < mesh.cell_count(); ++cell) {
      gather(mesh.vertices, mesh.vertices_of(cell), polygon);
      double reach = tolerance(polygon);
      for (const int edge : mesh.edges_of(cell)) {
        for (const Point coefficient : path_of_edge(mesh, arcs, edge).bulge) {
          reach += 0.25 * length(coefficient);
        }
      }
      all[cell] = Box::around(polygon, reach);
    }
    return all;
  }

  [[nodiscard]] NearestSide nearest_side(int cell, Point position) const {
    NearestSide best;
    for (int side = 0; side < std::ssize(mesh.edges_of(cell)); ++side) {
      const Path path = path_of_edge(mesh, arcs, mesh.edges_of(cell)[side]);
      const Point nearest = path.at(path.parameter_of(position));
      if (length(position - nearest) < best.distance) {
        best = {side, nearest, length(position - nearest)};
      }
    }
    return best;
  }

  [[nodiscard]] bool holds(int cell, Point position, const NearestSide& nearest) const {
    const int edge = mesh.edges_of(cell)[nearest.side];
    const Path path = path_of_edge(mesh, arcs, edge);
    const double s = path.parameter_of(position);
    if (path.is_curved() && s > 0 && s < 1) {
      return (dot(position - nearest.position, path.normal(s)) < 0) ==
             (mesh.edges[edge].cells[0] == cell);
    }
    return encloses(fine_polygon(mesh, arcs, cell), position);
  }

  const Mesh& mesh;
  Arcs arcs;
  BoxTree tree;
};

Locator::Locator(const Mesh& mesh, Arcs arcs)
    : index_(std::make_unique<Index>(mesh, std::move(arcs))) {}

Locator::~Locator() = default;

std::vector<CellPoint> Locator::touching(Point position) const {
  std::vector<CellPoint> points;
  std::vector<int> candidates;
  std::vector<Point> polygon;
  for (const int cell : index_->tree.meeting({position, position}, candidates)) {
    gather(index_->mesh.vertices, index_->mesh.vertices_of(cell), polygon);
    const NearestSide nearest = index_->nearest_side(cell, position);
    if (nearest.distance <= tolerance(polygon)) {
      points.push_back({cell, nearest.side, position});
    } else if (index_->holds(cell, position, nearest)) {
      points.push_back({cell, -1, position});
    }
  }
  return points;
}

CellPoint Locator::nearest(Point position) const {
  if (const std::vector<CellPoint> points = touching(position); !points.empty()) {
    return points.front();
  }
  // The cell with the nearest box bounds the distance; a nearer cell's box lies within that bound.
  int best_cell = index_->tree.nearest(position);
  NearestSide best = index_->nearest_side(best_cell, position);
  std::vector<int> candidates;
  for (const int cell :
       index_->tree.meeting(Box::around({&position, 1}, best.distance), candidates)) {
    const NearestSide side = index_->nearest_side(cell, position);
    if (side.distance < best.distance) {
      best = side;
      best_cell = cell;
    }
  }
  return {best_cell, best.side, best.position};
}

CellPoint Locator::nearest(const Mesh& other, const CellPoint& point) const {
  const std::vector<CellPoint> points = touching(point.position);
  if (points.size() < 2 || point.side < 0) {
    return points.empty() ? nearest(point.position) : points.front();
  }
  // A step along the side and a shorter one off it end in the cell, even from a sharp corner.
  constexpr double step = 1e-3;
  const std::vector<Point> polygon = other.polygon(point.cell);
  const Point start = polygon[point.side];
  const Point side = polygon[(point.side + 1) % polygon.size()] - start;
  const Point inwards = std::min(1.0, thickness(polygon) / length(side)) * Point{-side.y, side.x};
  const Point inside =
      point.position + step * (start + 0.5 * side - point.position + 0.1 * inwards);
  const auto found = std::ranges::find(points, nearest(inside).cell, &CellPoint::cell);
  return found == points.end() ? points.front() : *found;
}

} // namespace thermovem
