// Where the cells and their sides lie. Everything is asked of a cell or of a Side, never of a
// shared vertex, so that it holds for any topology that is made of these cells.
#pragma once

#include "framework/kernel/mesh/polygon.hpp"
#include "framework/kernel/mesh/topology.hpp"

#include <thermovem/solution.hpp>

namespace thermovem {

/// A side as a path from s = 0 to s = 1, with its cell on the left.
struct Path {
  Point start, end;

  [[nodiscard]] Point at(double s) const { return s == 1 ? end : start + s * (end - start); }
  /// The derivative by s.
  [[nodiscard]] Point tangent(double /*s*/) const { return end - start; }
  /// Points out of the cell, and is as long as the tangent.
  [[nodiscard]] Point scaled_normal(double s) const { return {tangent(s).y, -tangent(s).x}; }
  [[nodiscard]] Point normal(double s) const { return unit(scaled_normal(s)); }
  /// The distance between its ends.
  [[nodiscard]] double chord() const { return length(end - start); }
  /// The s of the point that is nearest to a position.
  [[nodiscard]] double parameter_of(Point position) const {
    return dot(position - start, end - start) / dot(end - start, end - start);
  }
};

/// A cell's boundary, in offsets from its first vertex.
struct Outline {
  std::vector<Point> corners;

  [[nodiscard]] int sides() const { return static_cast<int>(corners.size()); }
  [[nodiscard]] Path side(int index) const {
    assert(is_index(index, sides()));
    return {corners[index], corners[index + 1 == sides() ? 0 : index + 1]};
  }
};

class Geometry {
public:
  /// `mesh` must outlive it.
  explicit Geometry(const Mesh& mesh);

  /// The cell's first vertex.
  [[nodiscard]] Point origin(int cell) const { return mesh_.vertices[mesh_.vertices_of(cell)[0]]; }
  [[nodiscard]] double area(int cell) const { return areas_[cell]; }
  [[nodiscard]] Outline outline(int cell) const;
  /// Equal for cells that differ by a shift and by round-off.
  [[nodiscard]] std::string congruence_key(int cell) const;

  [[nodiscard]] Path path(Side side) const {
    const std::span<const int> corners = mesh_.vertices_of(side.cell);
    assert(is_index(side.index, std::ssize(corners)));
    const int next = side.index + 1 == std::ssize(corners) ? 0 : side.index + 1;
    return {mesh_.vertices[corners[side.index]], mesh_.vertices[corners[next]]};
  }
  [[nodiscard]] CellPoint point(Side side, double s) const {
    return {side.cell, side.index, path(side).at(s)};
  }

private:
  const Mesh& mesh_;
  std::vector<double> areas_;
};

} // namespace thermovem
