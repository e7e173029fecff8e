// Geometry of segments and polygons. Only differences of positions are multiplied, so results are
// as accurate far from the origin as near it.
#pragma once

#include <thermovem/mesh.hpp>

#include <cmath>

namespace thermovem {

inline double length(Point a) { return std::sqrt(dot(a, a)); }
inline Point unit(Point a) { return (1 / length(a)) * a; }
inline double coordinate(Point a, int axis) { return axis == 0 ? a.x : a.y; }

/// The point of the segment from a to b that is nearest to `position`.
Point nearest_on_segment(Point a, Point b, Point position);
double distance_to_segment(Point a, Point b, Point position);
/// Whether each segment has its ends strictly on either side of the other.
bool segments_cross(Point a, Point b, Point c, Point d);

/// Points on the polygon's sides may count as in or out.
bool encloses(std::span<const Point> polygon, Point position);
double perimeter(std::span<const Point> polygon);
/// Twice the area over the perimeter: the width of a strip, or the radius of a disc.
inline double thickness(std::span<const Point> polygon) {
  return 2 * std::abs(signed_area(polygon)) / perimeter(polygon);
}
/// Whether it turns left at every corner and goes round once.
bool is_strictly_convex(std::span<const Point> polygon);

/// Copies the positions of `corners` into `polygon`, which keeps its storage.
void gather(std::span<const Point> vertices, std::span<const int> corners,
            std::vector<Point>& polygon);

/// "(0.5, 1)", for messages.
std::string to_text(Point position);

} // namespace thermovem
