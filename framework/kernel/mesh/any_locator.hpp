// Finds the cells at a position, in either dimension.
#pragma once

#include "framework/kernel/mesh/any_mesh.hpp"
#include "framework/kernel/mesh/locator.hpp"
#include "framework/kernel/mesh/solid_locator.hpp"

namespace thermovem {

inline Location location_of(const CellPoint& point) {
  return {point.cell, point.side, point.position};
}
inline CellPoint in_plane(const Location& point) {
  return {point.cell, point.side, point.position.in_plane()};
}

/// See Locator.
class AnyLocator {
public:
  explicit AnyLocator(const AnyMesh& mesh) {
    if (mesh.plane() != nullptr) {
      plane_ = std::make_unique<Locator>(*mesh.plane(), mesh.plane()->arcs);
    } else {
      solid_ = std::make_unique<SolidLocator>(*mesh.solid());
    }
  }

  [[nodiscard]] std::vector<Location> touching(Position position) const {
    if (solid_) {
      return solid_->touching(position);
    }
    std::vector<Location> found;
    for (const CellPoint& point : plane_->touching(position.in_plane())) {
      found.push_back(location_of(point));
    }
    return found;
  }
  [[nodiscard]] Location nearest(Position position) const {
    return solid_ ? solid_->nearest(position) : location_of(plane_->nearest(position.in_plane()));
  }
  /// For a point of another mesh.
  [[nodiscard]] Location nearest(const AnyMesh& other, const Location& point) const {
    return solid_ || other.plane() == nullptr
               ? nearest(point.position)
               : location_of(plane_->nearest(*other.plane(), in_plane(point)));
  }

private:
  std::unique_ptr<Locator> plane_;
  std::unique_ptr<SolidLocator> solid_;
};

} // namespace thermovem
