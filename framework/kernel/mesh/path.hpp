// An edge as a path from s = 0 to s = 1, straight or curved.
#pragma once

#include "framework/kernel/mesh/polygon.hpp"

namespace thermovem {

/// How far a curved edge lies from its chord: s (1 - s) times the polynomial in 2 s - 1 that has
/// these coefficients, the constant first.
using Bulge = std::vector<Point>;

/// The bulge that has these offsets from the chord at these values of s, none of them 0 or 1.
Bulge bulge_through(std::span<const double> places, std::span<const Point> offsets);

/// That of the same curve, run through the other way.
Bulge reversed(std::span<const Point> bulge);

struct Path {
  Point start, end;
  std::span<const Point> bulge{}; ///< Empty if it is straight.
  bool backwards = false;         ///< The bulge is that of the way from `end` to `start`.

  [[nodiscard]] bool is_curved() const { return !bulge.empty(); }
  [[nodiscard]] Point at(double s) const {
    const Point on_chord = s == 1 ? end : start + s * (end - start);
    return is_curved() ? on_chord + offset(s)[0] : on_chord;
  }
  /// The derivative by s.
  [[nodiscard]] Point tangent(double s) const {
    return is_curved() ? end - start + offset(s)[1] : end - start;
  }
  /// Points to the right, out of a cell that has the path as its side. It is as long as the
  /// tangent.
  [[nodiscard]] Point scaled_normal(double s) const {
    const Point along = tangent(s);
    return {along.y, -along.x};
  }
  [[nodiscard]] Point normal(double s) const { return unit(scaled_normal(s)); }
  /// The distance between its ends.
  [[nodiscard]] double chord() const { return length(end - start); }
  /// The s of its point that is nearest to a position.
  [[nodiscard]] double parameter_of(Point position) const;
  /// From the chord, and the derivative of that by s.
  [[nodiscard]] std::array<Point, 2> offset(double s) const;
  /// The piece between two values of s, as points at equal steps; see CurvedMeshData.
  [[nodiscard]] std::vector<Point> points_between(double from, double to) const;
};

} // namespace thermovem
