// The smooth pieces that the sides of shapes are made of.
#pragma once

#include "support/gmsh_scope.hpp"

namespace thermovem::outline {

/// A path from t = 0 to t = 1.
struct Piece {
  enum class Kind { line, arc, cubic };

  Kind kind = Kind::line;
  Point from{}, to{};
  Point centre{};                  ///< Of an arc, which turns by a right angle at most.
  std::array<Point, 2> controls{}; ///< Of a cubic, as a Bezier curve.
  int side = 0;                    ///< The side of its shape that it belongs to.

  [[nodiscard]] Point at(double t) const;
  /// The t of the nearest point. It may lie just beyond an end.
  [[nodiscard]] double parameter_of(Point position) const;
  /// Infinite if the position is plainly further away than `reach`.
  [[nodiscard]] double distance(Point position, double reach) const;
  /// Of a cubic.
  [[nodiscard]] double curvature(double t) const;
  /// A curved edge between two of its points, as CurvedMeshData wants it.
  [[nodiscard]] std::vector<Point> edge(Point start, Point end) const;
};

double distance_to_segment(Point a, Point b, Point position);

/// The arc of a circle through three points; nothing if they lie on a line.
std::vector<Piece> arc_through(Point from, Point through, Point to);
/// The cubic spline through three points or more, with continuous curvature: one piece from each
/// point to the next. An open spline ends in parabolas.
std::vector<Piece> spline_through(std::span<const Point> points, bool closed);

} // namespace thermovem::outline
