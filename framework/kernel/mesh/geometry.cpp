#include "framework/kernel/mesh/geometry.hpp"

#include <cmath>

namespace thermovem {

Geometry::Geometry(const Mesh& mesh) : mesh_(mesh) {
  std::vector<Point> polygon;
  for (int cell = 0; cell < mesh.cell_count(); ++cell) {
    gather(mesh.vertices, mesh.vertices_of(cell), polygon);
    areas_.push_back(signed_area(polygon));
  }
}

Outline Geometry::outline(int cell) const {
  Outline outline{mesh_.polygon(cell)};
  for (Point& corner : outline.corners) {
    corner = corner - origin(cell);
  }
  return outline;
}

std::string Geometry::congruence_key(int cell) const {
  // Ten bits short of a double, for the round-off of a vertex a thousand cells from the origin.
  constexpr int bits = 42;
  // The odd factor keeps the usual widths of cells away from the powers of two, where this jumps.
  const int exponent = std::ilogb(1.2345 * std::sqrt(area(cell)));
  const double quanta = std::ldexp(1.0, bits - exponent);
  std::string key = std::to_string(exponent);
  for (const Point corner : outline(cell).corners) {
    const std::array rounded{std::llrint(corner.x * quanta), std::llrint(corner.y * quanta)};
    key.append(reinterpret_cast<const char*>(rounded.data()), sizeof rounded);
  }
  return key;
}

} // namespace thermovem
