// The rigid motions that a flow's walls leave free.
#pragma once

#include "spaces/flow/velocity_space.hpp"

namespace thermovem {

/// A shift, and a spin about a centre.
struct RigidMotion {
  Point shift;
  double spin;
  Point centre;

  [[nodiscard]] Point at(Point position) const {
    return shift + spin * Point{centre.y - position.y, position.x - centre.x};
  }
};

/// The rigid motion that the slip walls among these sides resist least, if they do not resist it.
std::optional<RigidMotion> unresisted_motion(const VelocitySpace& space,
                                             std::span<const BoundarySide> sides);

} // namespace thermovem
