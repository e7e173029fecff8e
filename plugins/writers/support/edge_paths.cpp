#include "support/edge_paths.hpp"

#include <algorithm>

namespace thermovem::writers {

bool EdgePaths::has_curved_side(int cell) const {
  return std::ranges::any_of(mesh_.edges_of(cell), [&](int edge) { return is_curved(edge); });
}

Point EdgePaths::at(int edge, double s) const {
  const Point from = mesh_.vertices[mesh_.edges[edge].vertices[0]];
  const Point to = mesh_.vertices[mesh_.edges[edge].vertices[1]];
  return s == 1 ? to : solution_.on_curve(edge, s).value_or(from + s * (to - from));
}

std::vector<Point> EdgePaths::line(int edge) const {
  const int parts = is_curved(edge) ? fine_parts : 1;
  std::vector<Point> points(parts + 1);
  for (int i = 0; i <= parts; ++i) {
    points[i] = at(edge, double(i) / parts);
  }
  return points;
}

std::vector<Point> EdgePaths::polygon(int cell) const {
  if (!has_curved_side(cell)) {
    return mesh_.polygon(cell);
  }
  std::vector<Point> points;
  for (const int edge : mesh_.edges_of(cell)) {
    std::vector<Point> side = line(edge);
    if (mesh_.edges[edge].cells[0] != cell) {
      std::ranges::reverse(side);
    }
    points.insert(points.end(), side.begin(), side.end() - 1);
  }
  return points;
}

} // namespace thermovem::writers
