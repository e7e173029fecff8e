#include "framework/kernel/mesh/cell_walk.hpp"

namespace thermovem {
namespace {

/// Enough to reach every cell round a vertex, and cheaper than a locator if it fails.
constexpr int most_walk_steps = 6;
/// As a share of a cell's width: well above the round-off of vertices that a file gives.
constexpr double wall_margin = 1e-6;

} // namespace

CellWalk::CellWalk(const AnyMesh& mesh, const Geometry& geometry)
    : mesh_(mesh), geometry_(geometry), rooms_(mesh.cell_count()) {}

const CellWalk::Room& CellWalk::room(int cell) {
  Room& room = rooms_[cell];
  if (room.margin == 0) {
    room.margin = wall_margin * geometry_.width(cell);
    const std::span<const int> facets = mesh_.facets_of(cell);
    for (int side = 0; !geometry_.is_curved(cell) && side < std::ssize(facets); ++side) {
      const auto [first, second] = mesh_.cells_of(facets[side]);
      room.walls.push_back({mesh_.vertex(mesh_.corners_of(facets[side])[0]),
                            geometry_.normal(Side{cell, side}), first == cell ? second : first});
    }
  }
  return room;
}

std::optional<int> CellWalk::find(Position position) {
  for (int step = 0; step < most_walk_steps; ++step) {
    const auto& [walls, margin] = room(cell_);
    double beyond = walls.empty() ? 0 : -INFINITY;
    int next = -1;
    for (const Wall& wall : walls) {
      if (const double distance = dot(position - wall.point, wall.normal); distance > beyond) {
        beyond = distance;
        next = wall.neighbour;
      }
    }
    if (beyond < -margin) {
      return cell_;
    }
    if (beyond <= margin || next < 0) {
      break;
    }
    cell_ = next;
  }
  return std::nullopt;
}

} // namespace thermovem
