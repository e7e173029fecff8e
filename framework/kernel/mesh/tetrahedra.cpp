// Fills a polyhedron with tetrahedra. One that no point sees whole is first cut into convex pieces
// by the planes of its own faces: a binary space partition.
#include "framework/kernel/mesh/polyhedron.hpp"

#include "framework/kernel/mesh/solid_shapes.hpp"

#include <algorithm>
#include <cmath>

namespace thermovem {
namespace {

/// A convex polygon in space, and the face that it is a piece of, if any.
struct Shard {
  std::vector<Position> corners;
  const FlatFace* face = nullptr;
};

std::vector<Shard> shards_of(const Polyhedron& polyhedron) {
  std::vector<Shard> shards;
  for (const FlatFace& face : polyhedron.faces) {
    for (const auto& [a, b, c] : triangulate(face.polygon)) {
      shards.push_back(
          {{face.at(face.polygon[a]), face.at(face.polygon[b]), face.at(face.polygon[c])}, &face});
    }
  }
  return shards;
}

class Partition {
public:
  /// What is nearer to a plane than `tolerance` lies in it.
  explicit Partition(double tolerance) : tolerance_(tolerance) {}

  /// `room` is a convex piece of space, and `shards` is what it holds of the surface.
  void split(const std::vector<Shard>& room, const std::vector<Shard>& shards) {
    const FlatFace& plane = *shards[0].face;
    for (const double side : {1.0, -1.0}) {
      std::vector<Position> cut;
      const std::vector<Shard> left = clip(shards, plane, side, cut);
      cut.clear();
      std::vector<Shard> half = clip(room, plane, side, cut);
      if (half.empty()) {
        continue;
      }
      close(half, plane, std::move(cut));
      if (!left.empty()) {
        split(half, left);
      } else if (side > 0) {
        add_cones(half, half[0].corners[0]);
      }
    }
  }

  void add_cones(const std::vector<Shard>& surface, Position apex) {
    for (const Shard& shard : surface) {
      for (std::size_t i = 2; i < shard.corners.size(); ++i) {
        const Tetrahedron piece{apex, shard.corners[0], shard.corners[i - 1], shard.corners[i]};
        const double base = length(cross(piece[2] - piece[1], piece[3] - piece[1]));
        if (volume_of(piece) > tolerance_ * (base + tolerance_)) {
          tetrahedra.push_back(piece);
        }
      }
    }
  }

  std::vector<Tetrahedron> tetrahedra;

private:
  /// The parts behind the plane, or for the side -1 before it. Their points in it join `cut`.
  std::vector<Shard> clip(const std::vector<Shard>& shards, const FlatFace& plane, double side,
                          std::vector<Position>& cut) const {
    const auto height = [&](Position point) {
      const double above = side * dot(point - plane.origin, plane.normal);
      return std::abs(above) <= tolerance_ ? 0 : above;
    };
    std::vector<Shard> kept;
    for (const auto& [corners, face] : shards) {
      if (face == &plane || height(std::ranges::min(corners, {}, height)) >= 0) {
        continue;
      }
      Shard& part = kept.emplace_back(Shard{{}, face});
      for (std::size_t i = 0; i < corners.size(); ++i) {
        const Position from = corners[i];
        const Position to = corners[(i + 1) % corners.size()];
        if (height(from) <= 0) {
          part.corners.push_back(from);
        }
        if (height(from) == 0) {
          cut.push_back(from);
        } else if (height(from) * height(to) < 0) {
          const double share = height(from) / (height(from) - height(to));
          cut.push_back(part.corners.emplace_back(from + share * (to - from)));
        }
      }
    }
    return kept;
  }

  /// Gives a convex piece the face along which it was cut.
  void close(std::vector<Shard>& piece, const FlatFace& plane, std::vector<Position> cut) const {
    if (cut.size() < 3) {
      return;
    }
    const Point middle = plane.place_of(mean_of(cut));
    std::ranges::sort(cut, {}, [&](Position point) {
      const Point offset = plane.place_of(point) - middle;
      return std::atan2(offset.y, offset.x);
    });
    const auto coincide = [&](Position a, Position b) { return length(a - b) <= tolerance_; };
    cut.erase(std::unique(cut.begin(), cut.end(), coincide), cut.end());
    piece.push_back({std::move(cut)});
  }

  double tolerance_;
};

/// The six faces of a box that holds the points.
std::vector<Shard> box_round(std::span<const Position> points, double margin) {
  std::array<Position, 2> ends{points[0], points[0]};
  for (const Position point : points) {
    for (int axis = 0; axis < 3; ++axis) {
      ends[0][axis] = std::min(ends[0][axis], point[axis] - margin);
      ends[1][axis] = std::max(ends[1][axis], point[axis] + margin);
    }
  }
  std::vector<Shard> faces;
  for (int axis = 0; axis < 3; ++axis) {
    for (Position corner : ends) {
      Shard& face = faces.emplace_back();
      for (const auto [i, j] : {std::array{0, 0}, {1, 0}, {1, 1}, {0, 1}}) {
        corner[(axis + 1) % 3] = ends[i][(axis + 1) % 3];
        corner[(axis + 2) % 3] = ends[j][(axis + 2) % 3];
        face.corners.push_back(corner);
      }
    }
  }
  return faces;
}

} // namespace

std::vector<Tetrahedron> tetrahedra_of(const Polyhedron& polyhedron) {
  const Position middle = mean_of(polyhedron.corners);
  const double size = extent_of(polyhedron.corners);
  constexpr double round_off = 1e-12; // Of the cell's size. Thinner pieces hold nothing.
  Partition partition(round_off * size);
  const std::vector<Shard> surface = shards_of(polyhedron);
  // From a corner, the faces that meet there need no cones.
  std::vector<Position> apexes = polyhedron.corners;
  apexes.push_back(middle);
  const auto apex = std::ranges::find_if(
      apexes, [&](Position candidate) { return sees_every_face(polyhedron, candidate); });
  if (apex != apexes.end()) {
    partition.add_cones(surface, *apex);
  } else {
    partition.split(box_round(polyhedron.corners, 0.1 * size), surface);
  }
  return std::move(partition.tetrahedra);
}

} // namespace thermovem
