// A conforming mesh of simple polygons, with named boundaries and regions.
#pragma once

#include <array>
#include <map>
#include <span>
#include <string>
#include <vector>

namespace thermovem {

struct Point {
  double x = 0, y = 0;

  friend Point operator+(Point a, Point b) { return {a.x + b.x, a.y + b.y}; }
  friend Point operator-(Point a, Point b) { return {a.x - b.x, a.y - b.y}; }
  friend Point operator*(double a, Point b) { return {a * b.x, a * b.y}; }
  friend double dot(Point a, Point b) { return a.x * b.x + a.y * b.y; }
  friend double cross(Point a, Point b) { return a.x * b.y - a.y * b.x; }
};

struct Edge {
  std::array<int, 2> vertices;
  /// cells[0] lies to the left of the way from vertices[0] to vertices[1], and cells[1] to the
  /// right; it is -1 on the mesh's outline.
  std::array<int, 2> cells;
};

struct Mesh {
  std::vector<Point> vertices;
  std::vector<Edge> edges;
  std::vector<int> cell_start{0}; ///< Where each cell begins in the next two.
  std::vector<int> cell_vertices; ///< Anticlockwise.
  std::vector<int> cell_edges;    ///< Side i runs from the cell's vertex i to the next.
  std::map<std::string, std::vector<int>> boundaries; ///< Sorted edges, which may lie inside.
  std::map<std::string, std::vector<int>> regions;    ///< Sorted cells.

  [[nodiscard]] int cell_count() const { return static_cast<int>(cell_start.size()) - 1; }
  [[nodiscard]] std::span<const int> vertices_of(int cell) const {
    return {cell_vertices.data() + cell_start[cell], cell_vertices.data() + cell_start[cell + 1]};
  }
  [[nodiscard]] std::span<const int> edges_of(int cell) const {
    return {cell_edges.data() + cell_start[cell], cell_edges.data() + cell_start[cell + 1]};
  }
  /// The cell's corners.
  [[nodiscard]] std::vector<Point> polygon(int cell) const;
};

/// Positive if anticlockwise.
double signed_area(std::span<const Point> polygon);
Point centroid(std::span<const Point> polygon);
/// Covers a simple anticlockwise polygon, convex or not, with anticlockwise triangles of its own
/// corners. Every side of the polygon is the side of one triangle.
std::vector<std::array<int, 3>> triangulate(std::span<const Point> polygon);

} // namespace thermovem
