// Refuses polyhedra that cross themselves or each other.
#include "framework/kernel/mesh/box_tree.hpp"
#include "framework/kernel/mesh/solid_locator.hpp"
#include "framework/repair/solid_draft.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace thermovem {
namespace {

/// Where an edge of `edges` passes through the inside of `target`, by more than the tolerance.
std::optional<Position> piercing(std::span<const Position> edges, std::span<const Position> target,
                                 double tolerance) {
  const FacePlane plane(target);
  Position before = edges.back();
  for (const Position corner : edges) {
    const Position from = std::exchange(before, corner);
    const double start = plane.height(from);
    const double end = plane.height(corner);
    if (std::min(start, end) >= -tolerance || std::max(start, end) <= tolerance) {
      continue;
    }
    const Position at = from + (start / (start - end)) * (corner - from);
    bool is_inside = encloses(plane.flattened(target), plane.flattened(at));
    for (std::size_t i = 0; is_inside && i < target.size(); ++i) {
      is_inside = length(nearest_on_segment(target[i], target[(i + 1) % target.size()], at) - at) >
                  tolerance;
    }
    if (is_inside) {
      return at;
    }
  }
  return {};
}

/// Where the edges of two faces cross that lie in one plane and look the same way, as on top of two
/// blocks of one height that overlap at a corner.
std::optional<Position> crossing_in_plane(std::span<const Position> one,
                                          std::span<const Position> other, double tolerance) {
  const FacePlane plane(one);
  if (dot(area_vector(other), plane.normal) <= 0 || std::ranges::any_of(other, [&](Position at) {
        return std::abs(plane.height(at)) > tolerance;
      })) {
    return {};
  }
  const auto corner = [&](std::span<const Position> of, std::size_t i) {
    return plane.flattened(of[i % of.size()]);
  };
  for (std::size_t i = 0; i < one.size(); ++i) {
    for (std::size_t j = 0; j < other.size(); ++j) {
      const auto [a, b, c, d] =
          std::array{corner(one, i), corner(one, i + 1), corner(other, j), corner(other, j + 1)};
      if (segments_cross_clearly(a, b, c, d, tolerance)) {
        return one[i] +
               (cross(c - a, d - c) / cross(b - a, d - c)) * (one[(i + 1) % one.size()] - one[i]);
      }
    }
  }
  return {};
}

/// If so, the cell cannot cross itself.
bool centroid_sees_all_faces(const SolidMesh& mesh, int cell, std::vector<Position>& polygon) {
  const Position centre = centroid_of(mesh, cell);
  return std::ranges::all_of(mesh.cell_faces[cell], [&](int face) {
    gather(mesh.vertices, mesh.faces[face], polygon);
    return outward_sign(mesh, cell, face) * dot(polygon[0] - centre, area_vector(polygon)) > 0;
  });
}

void check_cell_is_simple(const SolidDraft& draft, int cell) {
  const SolidMesh& mesh = draft.mesh;
  const auto refuse = [&](Position place) {
    draft.fail(fmt::format("cell {} intersects itself near {}; check the order of its corners, or "
                           "untangle the mesh there",
                           draft.numbers[cell], to_text(place, 3)));
  };
  const double tolerance = seam_tolerance * thickness_of(mesh, cell);
  std::vector<std::vector<Position>> polygons;
  for (const int face : mesh.cell_faces[cell]) {
    polygons.push_back(polygon_of(mesh, face));
  }
  if (!(volume_of(mesh, cell) > 0)) {
    refuse(polygons[0][0]);
  }
  for (const std::vector<Position>& one : polygons) {
    for (const std::vector<Position>& other : polygons) {
      if (const std::optional<Position> place = piercing(one, other, tolerance)) {
        refuse(*place);
      }
    }
  }
  // Faces may also pass through each other along edges. Some are then inside out, or buried.
  for (std::size_t side = 0; side < polygons.size(); ++side) {
    const Position middle = point_inside(polygons[side]);
    const double sign = outward_sign(mesh, cell, mesh.cell_faces[cell][side]);
    const Position step = 0.01 * tolerance * sign * unit(area_vector(polygons[side]));
    const bool is_sliver =
        length(area_vector(polygons[side])) < 10 * tolerance * extent_of(polygons[side]);
    if (!is_sliver &&
        (!encloses(mesh, cell, middle - step) || encloses(mesh, cell, middle + step))) {
      refuse(middle);
    }
  }
}

[[noreturn]] void refuse_overlap(const SolidDraft& draft, int one, int other, Position place) {
  draft.fail(fmt::format(
      "cells {} and {} overlap near {}; mesh the parts together, or give them the "
      "same vertices where they meet",
      draft.numbers[std::min(one, other)], draft.numbers[std::max(one, other)], to_text(place, 3)));
}

/// A point that is strictly inside the cell must touch no other.
void check_probe(const SolidDraft& draft, const SolidLocator& locator, int cell, Position probe) {
  const std::vector<Location> cells = locator.touching(probe);
  const auto own = std::ranges::find(cells, cell, &Location::cell);
  if (cells.size() > 1 && own != cells.end() && own->side < 0) {
    refuse_overlap(draft, cell, cells[own == cells.begin() ? 1 : 0].cell, probe);
  }
}

/// Neighbours lie on opposite sides of their faces. So if cells overlap anywhere, some of the
/// mesh's surface runs through other cells.
void check_surface(const SolidDraft& draft) {
  const SolidMesh& mesh = draft.mesh;
  const std::vector<int> surface = surface_faces(mesh);
  std::vector<std::vector<Position>> polygons;
  std::vector<SolidBox> boxes;
  boxes.reserve(surface.size());
  for (const int face : surface) {
    boxes.push_back(SolidBox::around(polygons.emplace_back(polygon_of(mesh, face))));
  }
  const SolidBoxTree tree(boxes);
  const SolidLocator locator(mesh);
  std::vector<int> found;
  for (std::size_t i = 0; i < surface.size(); ++i) {
    const int cell = mesh.face_cells[surface[i]][0];
    const double tolerance = seam_tolerance * thickness_of(mesh, cell);
    for (const int j : tree.meeting(boxes[i], found)) {
      std::optional<Position> place = piercing(polygons[i], polygons[j], tolerance);
      if (!place && std::size_t(j) > i) {
        place = crossing_in_plane(polygons[i], polygons[j], tolerance);
      }
      if (place) {
        refuse_overlap(draft, cell, mesh.face_cells[surface[j]][0], *place);
      }
    }
    // Where other faces of the surface come close, an overlap may be confined to a corner.
    const Position normal = unit(area_vector(polygons[i]));
    const bool is_crowded = std::ranges::any_of(
        found, [&](int j) { return dot(unit(area_vector(polygons[j])), normal) < -0.1; });
    const Position middle = point_inside(polygons[i]) - 2 * tolerance * normal;
    check_probe(draft, locator, cell, middle);
    for (const Position corner : is_crowded ? polygons[i] : std::span<const Position>()) {
      check_probe(draft, locator, cell, middle + 0.9 * (corner - 2 * tolerance * normal - middle));
    }
  }
}

} // namespace

void check_overlaps(const SolidDraft& draft) {
  std::vector<Position> polygon;
  for (int cell = 0; cell < draft.mesh.cell_count(); ++cell) {
    if (std::ssize(draft.mesh.cell_faces[cell]) > max_cell_faces) {
      draft.fail(fmt::format("{} has more than {} faces once they are flat and match its "
                             "neighbours'; split it",
                             draft.cell_text(cell), max_cell_faces));
    }
    if (!centroid_sees_all_faces(draft.mesh, cell, polygon)) {
      check_cell_is_simple(draft, cell);
    }
  }
  check_surface(draft);
}

} // namespace thermovem
