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

std::vector<Box> cell_boxes(const Mesh& mesh) {
  std::vector<Box> boxes(mesh.cell_count());
  std::vector<Point> polygon;
  for (int cell = 0; cell < mesh.cell_count(); ++cell) {
    gather(mesh.vertices, mesh.vertices_of(cell), polygon);
    boxes[cell] = Box::around(polygon, tolerance(polygon));
  }
  return boxes;
}

struct NearestSide {
  int side = 0;
  double distance = std::numeric_limits<double>::infinity();
};

NearestSide nearest_side(std::span<const Point> polygon, Point position) {
  NearestSide best;
  for (std::size_t i = 0; i < polygon.size(); ++i) {
    const double distance =
        distance_to_segment(polygon[i], polygon[(i + 1) % polygon.size()], position);
    if (distance < best.distance) {
      best = {static_cast<int>(i), distance};
    }
  }
  return best;
}

} // namespace

struct Locator::Index {
  explicit Index(const Mesh& cells) : mesh(cells), tree(cell_boxes(cells)) {}

  const Mesh& mesh;
  BoxTree tree;
};

Locator::Locator(const Mesh& mesh) : index_(std::make_unique<Index>(mesh)) {}

Locator::~Locator() = default;

std::vector<CellPoint> Locator::touching(Point position) const {
  std::vector<CellPoint> points;
  std::vector<int> candidates;
  std::vector<Point> polygon;
  for (const int cell : index_->tree.meeting({position, position}, candidates)) {
    gather(index_->mesh.vertices, index_->mesh.vertices_of(cell), polygon);
    const NearestSide nearest = nearest_side(polygon, position);
    if (nearest.distance <= tolerance(polygon)) {
      points.push_back({cell, nearest.side, position});
    } else if (encloses(polygon, position)) {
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
  const Mesh& mesh = index_->mesh;
  int best_cell = index_->tree.nearest(position);
  NearestSide best = nearest_side(mesh.polygon(best_cell), position);
  std::vector<int> candidates;
  for (const int cell :
       index_->tree.meeting(Box::around({&position, 1}, best.distance), candidates)) {
    const NearestSide side = nearest_side(mesh.polygon(cell), position);
    if (side.distance < best.distance) {
      best = side;
      best_cell = cell;
    }
  }
  const Edge& edge = mesh.edges[mesh.edges_of(best_cell)[best.side]];
  return {best_cell, best.side,
          nearest_on_segment(mesh.vertices[edge.vertices[0]], mesh.vertices[edge.vertices[1]],
                             position)};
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
