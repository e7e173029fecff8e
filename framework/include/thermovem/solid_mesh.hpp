// A conforming mesh of polyhedra with flat faces, with named boundaries and regions.
#pragma once

#include <thermovem/mesh.hpp>

namespace thermovem {

/// A point or a vector of space. A plane mesh lies at z = 0.
struct Position {
  double x = 0, y = 0, z = 0;

  constexpr Position() = default;
  constexpr Position(double along_x, double along_y, double along_z)
      : x(along_x), y(along_y), z(along_z) {}
  constexpr Position(Point point) : x(point.x), y(point.y) {}

  constexpr double operator[](int axis) const { return axis == 0 ? x : (axis == 1 ? y : z); }
  constexpr double& operator[](int axis) { return axis == 0 ? x : (axis == 1 ? y : z); }
  /// Without z.
  [[nodiscard]] constexpr Point in_plane() const { return {x, y}; }

  friend Position operator+(Position a, Position b) { return {a.x + b.x, a.y + b.y, a.z + b.z}; }
  friend Position operator-(Position a, Position b) { return {a.x - b.x, a.y - b.y, a.z - b.z}; }
  friend Position operator*(double a, Position b) { return {a * b.x, a * b.y, a * b.z}; }
  friend double dot(Position a, Position b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
  friend Position cross(Position a, Position b) {
    return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
  }
};

/// A list of indices for each of some things, all stored end to end.
struct IndexLists {
  std::vector<int> start{0}; ///< Where each list begins in `items`, and where the last one ends.
  std::vector<int> items;

  [[nodiscard]] int size() const { return static_cast<int>(start.size()) - 1; }
  std::span<const int> operator[](int list) const {
    return {items.data() + start[list], items.data() + start[list + 1]};
  }
  /// Returns the new list's index.
  int add(std::span<const int> list) {
    items.insert(items.end(), list.begin(), list.end());
    start.push_back(static_cast<int>(items.size()));
    return size() - 1;
  }
};

/// Each face is a simple polygon. Each edge of a cell lies on exactly two of that cell's faces, so
/// a hanging node is a corner of every face that it touches.
struct SolidMesh {
  std::vector<Position> vertices;
  /// The corners of each face, anticlockwise as seen from outside its first cell.
  IndexLists faces;
  /// The second is -1 on the mesh's surface.
  std::vector<std::array<int, 2>> face_cells;
  IndexLists cell_faces;
  std::map<std::string, std::vector<int>> boundaries; ///< Sorted faces, which may lie inside.
  std::map<std::string, std::vector<int>> regions;    ///< Sorted cells.

  [[nodiscard]] int cell_count() const { return cell_faces.size(); }
};

} // namespace thermovem
