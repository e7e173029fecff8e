#include "framework/kernel/mesh/shaped_mesh.hpp"

namespace thermovem {

Path path_of_edge(const Mesh& mesh, const Arcs& arcs, int edge) {
  const auto [from, to] = mesh.edges[edge].vertices;
  const auto arc = arcs.find(edge);
  return {mesh.vertices[from], mesh.vertices[to],
          arc == arcs.end() ? std::span<const Point>() : arc->second};
}

std::vector<Point> fine_polygon(const Mesh& mesh, const Arcs& arcs, int cell) {
  constexpr int pieces = 32;
  std::vector<Point> points;
  for (const int edge : mesh.edges_of(cell)) {
    const Path path = path_of_edge(mesh, arcs, edge);
    for (int piece = 0; piece < (path.is_curved() ? pieces : 1); ++piece) {
      const double s = static_cast<double>(piece) / pieces;
      points.push_back(path.at(mesh.edges[edge].cells[0] == cell ? s : 1 - s));
    }
  }
  return points;
}

} // namespace thermovem
