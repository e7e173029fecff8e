// A binary partition of space: a box round the polyhedron is cut by the planes of its faces in
// turn, until no face runs through any part.
#include "support/convex_parts.hpp"

#include <algorithm>
#include <utility>

namespace thermovem::writers {
namespace {

struct HalfSpace {
  Position origin, normal; ///< The normal points out of it.
  double tolerance = 0;

  [[nodiscard]] double height(Position at) const {
    const double exact = dot(at - origin, normal);
    return std::abs(exact) <= tolerance ? 0 : exact;
  }
  [[nodiscard]] HalfSpace opposite() const { return {origin, -1 * normal, tolerance}; }

  /// Empty unless some of the polygon lies strictly inside.
  [[nodiscard]] Polygon clip(const Polygon& polygon) const {
    Polygon kept;
    Position before = polygon.back();
    for (const Position corner : polygon) {
      if (height(before) * height(corner) < 0) {
        // From the inner end, so that the two faces at an edge find the same point.
        const auto [in, out] =
            height(before) < 0 ? std::pair{before, corner} : std::pair{corner, before};
        kept.push_back(in + (height(in) / (height(in) - height(out))) * (out - in));
      }
      if (height(corner) <= 0) {
        kept.push_back(corner);
      }
      before = corner;
    }
    return std::ranges::any_of(kept, [&](Position at) { return height(at) < 0; }) ? kept
                                                                                  : Polygon();
  }

  /// A convex body, closed again by a lid in the plane.
  [[nodiscard]] std::vector<Polygon> clip_body(const std::vector<Polygon>& body) const {
    std::vector<Polygon> kept;
    Polygon lid;
    for (const Polygon& face : body) {
      const Polygon part = clip(face);
      for (const Position at : part) {
        if (height(at) == 0 && std::ranges::none_of(lid, [&](Position known) {
              return norm(known - at) <= tolerance;
            })) {
          lid.push_back(at);
        }
      }
      if (!part.empty()) {
        kept.push_back(part);
      }
    }
    if (lid.size() >= 3) {
      sort_round(normal, lid);
      kept.push_back(lid);
    }
    return kept;
  }
};

/// A piece of the surface. It keeps the plane of the polygon that it was cut from, since that of a
/// sliver would be inexact.
struct Wall {
  Polygon corners;
  HalfSpace behind;
};

void partition(const std::vector<Polygon>& body, const std::vector<Wall>& walls,
               std::vector<std::vector<Polygon>>& parts) {
  for (const bool is_behind : {true, false}) {
    const HalfSpace side = is_behind ? walls[0].behind : walls[0].behind.opposite();
    std::vector<Wall> left;
    for (const Wall& wall : std::span(walls).subspan(1)) {
      if (Polygon corners = side.clip(wall.corners); !corners.empty()) {
        left.push_back({std::move(corners), wall.behind});
      }
    }
    const std::vector<Polygon> part = side.clip_body(body);
    if (!part.empty() && !left.empty()) {
      partition(part, left, parts);
    } else if (!part.empty() && is_behind) {
      parts.push_back(part);
    }
  }
}

std::vector<Polygon> box_between(Position low, Position high) {
  std::vector<Polygon> faces;
  for (int side = 0; side < 6; ++side) {
    const int axis = side / 2;
    Polygon& face = faces.emplace_back(4, side % 2 == 0 ? low : high);
    for (int i = 0; i < 4; ++i) {
      face[i][(axis + 1) % 3] = (i % 2 == 0 ? low : high)[(axis + 1) % 3];
      face[i][(axis + 2) % 3] = (i / 2 == 0 ? low : high)[(axis + 2) % 3];
    }
    Position normal;
    normal[axis] = side % 2 == 0 ? -1 : 1;
    sort_round(normal, face);
  }
  return faces;
}

} // namespace

std::vector<std::vector<Polygon>> convex_parts(const std::vector<Polygon>& surface) {
  Position low = surface[0][0];
  Position high = low;
  for (const Polygon& polygon : surface) {
    for (const Position corner : polygon) {
      for (const int axis : {0, 1, 2}) {
        low[axis] = std::min(low[axis], corner[axis]);
        high[axis] = std::max(high[axis], corner[axis]);
      }
    }
  }
  // Faces are flat to less than this.
  const double tolerance = 1e-9 * norm(high - low);
  const auto area = [](const Polygon& at) { return cross(at[1] - at[0], at[2] - at[0]); };
  std::vector<Wall> walls;
  walls.reserve(surface.size());
  for (const Polygon& polygon : surface) {
    walls.push_back({polygon, {polygon[0], normalised(area(polygon)), tolerance}});
  }
  std::ranges::stable_sort(walls, {}, [&](const Wall& wall) { return -norm(area(wall.corners)); });
  std::vector<std::vector<Polygon>> parts;
  partition(box_between(low, high), walls, parts);
  return parts;
}

} // namespace thermovem::writers
