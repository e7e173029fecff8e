#include "spaces/flow/rigid_motion.hpp"

#include <algorithm>

namespace thermovem {

std::optional<RigidMotion> unresisted_motion(const VelocitySpace& space,
                                             std::span<const BoundarySide> sides) {
  const Geometry& geometry = space.geometry();
  const Point centre = geometry.origin(sides[0].side.cell);
  double radius = 0;
  for (const BoundarySide& boundary : sides) {
    radius = std::max(radius, length(geometry.path(boundary.side).at(0.5) - centre));
  }
  // The sum of the squared normal velocities at the walls' vertices, for two shifts and a spin.
  // A motion is free if that is below the square of 1e-4, as rounded vertices may leave it.
  constexpr double free_below = 1e-8;
  Matrix gram(3, 3);
  for (int i = 0; i < 3; ++i) {
    gram[i][i] = 1e-4 * free_below;
  }
  for (const auto& [side, condition, part] : sides) {
    for (int end = 0; end < 2 && condition->kind == Condition::Kind::slip; ++end) {
      const Path path = geometry.path(side);
      const std::optional<Point> slide = space.slide_of(space.node(side, end * space.degree()));
      const Point normal = slide ? Point{slide->y, -slide->x} : path.normal(end);
      const std::array row{normal.x, normal.y, cross(path.at(end) - centre, normal) / radius};
      const View as_row{row.data(), 1, 3, 3};
      multiply_add(transposed(as_row), as_row, gram);
    }
  }
  // The largest column of the inverse lies along the smallest eigenvector.
  invert(gram, gram);
  const int weakest = std::max({0, 1, 2}, [&](int a, int b) { return gram[a][a] < gram[b][b]; });
  if (gram[weakest][weakest] < 1 / free_below) {
    return std::nullopt;
  }
  const double* motion = gram[weakest];
  return RigidMotion{(1 / motion[weakest]) * Point{motion[0], motion[1]},
                     motion[2] / motion[weakest] / radius, centre};
}

} // namespace thermovem
