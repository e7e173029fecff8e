// Cuts the faces that are not flat into flat pieces.
#include "framework/kernel/mesh/box_tree.hpp"
#include "framework/repair/duplicates.hpp"
#include "framework/repair/solid_draft.hpp"

#include <fmt/format.h>

#include <limits>

namespace thermovem {
namespace {

/// A face is flat if its corners are within this share of its cells' thickness of one plane. The
/// spaces take it as flat, so they reproduce polynomials to a small multiple of this.
constexpr double flatness = 2e-10;
/// A face that is warped by more than this share of a cell's volume over the face's area is cut
/// round its middle. Diagonals bend it to one side, and could meet the cell's opposite face.
constexpr double strong_warp = 0.25;

/// The corners in an order that depends only on the face's shape, so that periodic images are cut
/// alike. The second member says whether they now run the other way.
std::pair<std::vector<int>, bool> in_standard_order(const SolidMesh& mesh, int face) {
  std::vector<int> corners(mesh.faces[face].begin(), mesh.faces[face].end());
  const auto along = [&](int vertex) { return dot(mesh.vertices[vertex], skew_direction); };
  std::rotate(corners.begin(), std::ranges::min_element(corners, {}, along), corners.end());
  const bool is_reversed = along(corners.back()) < along(corners[1]);
  if (is_reversed) {
    std::reverse(corners.begin() + 1, corners.end());
  }
  return {corners, is_reversed};
}

IndexLists cut_along_diagonals(const SolidMesh& mesh, int face) {
  const auto [corners, is_reversed] = in_standard_order(mesh, face);
  std::vector<Position> polygon;
  gather(mesh.vertices, corners, polygon);
  IndexLists pieces;
  for (const auto& [a, b, c] : triangulate(FacePlane(polygon).flattened(polygon))) {
    pieces.add(std::array{corners[a], corners[is_reversed ? c : b], corners[is_reversed ? b : c]});
  }
  return pieces;
}

IndexLists cut_round_middle(SolidMesh& mesh, int face) {
  const int middle = static_cast<int>(mesh.vertices.size());
  mesh.vertices.push_back(mean_of(polygon_of(mesh, face)));
  IndexLists pieces;
  int before = mesh.faces[face].back();
  for (const int corner : mesh.faces[face]) {
    pieces.add(std::array{std::exchange(before, corner), corner, middle});
  }
  return pieces;
}

/// Whether a diagonal of the triangles is an edge of one of the face's cells already, or has become
/// one in `pieces`. That can happen where two faces share more than an edge.
bool doubles_an_edge(const SolidMesh& mesh, int face, const IndexLists& triangles,
                     const std::map<int, IndexLists>& pieces) {
  const auto has_edge = [](std::span<const int> corners, int from, int to) {
    const std::size_t place = std::ranges::find(corners, from) - corners.begin();
    return place < corners.size() && (corners[(place + 1) % corners.size()] == to ||
                                      corners[(place + corners.size() - 1) % corners.size()] == to);
  };
  const auto has_diagonal = [&](std::span<const int> corners) {
    bool found = false;
    for (std::size_t i = 0; i < triangles.items.size() && !found; ++i) {
      const int from = triangles.items[i];
      const int to = triangles.items[i % 3 == 2 ? i - 2 : i + 1];
      found = !has_edge(mesh.faces[face], from, to) && has_edge(corners, from, to);
    }
    return found;
  };
  bool found = false;
  for (const int cell : mesh.face_cells[face]) {
    for (const int other : cell < 0 ? std::span<const int>() : mesh.cell_faces[cell]) {
      const auto cut = pieces.find(other);
      for (int piece = 0; piece < (cut == pieces.end() ? 1 : cut->second.size()); ++piece) {
        found = found || has_diagonal(cut == pieces.end() ? mesh.faces[other] : cut->second[piece]);
      }
    }
  }
  return found;
}

/// Whether every side is seen anticlockwise from the origin, and none of them edge on.
bool surrounds_origin(std::span<const Point> polygon) {
  Point before = polygon.back();
  return std::ranges::all_of(polygon, [&](Point corner) {
    const Point from = std::exchange(before, corner);
    return cross(from, corner) > 0.01 * length(corner - from) * length(corner);
  });
}

/// With each face taken as a fan round its middle.
double smooth_volume(const SolidMesh& mesh, int cell, Position apex) {
  double volume = 0;
  for (const int face : mesh.cell_faces[cell]) {
    const std::vector<Position> polygon = polygon_of(mesh, face);
    volume += outward_sign(mesh, cell, face) * dot(mean_of(polygon) - apex, area_vector(polygon));
  }
  return volume / 3;
}

/// The face as it is seen along its normal, round its middle.
std::vector<Point> simple_outline(const SolidDraft& draft, int face,
                                  std::span<const Position> polygon) {
  const bool has_area = length(area_vector(polygon)) > 0;
  std::vector<Point> flat = has_area ? FacePlane(polygon).flattened(polygon) : std::vector<Point>();
  if (!has_area || (!is_strictly_convex(flat) && self_contact(flat))) {
    draft.fail(fmt::format("{} of cell {} intersects itself; list its corners in order round it, "
                           "each once",
                           draft.face_text(face), draft.numbers[draft.mesh.face_cells[face][0]]));
  }
  return flat;
}

} // namespace

void split_warped_faces(SolidDraft& draft) {
  SolidMesh& mesh = draft.mesh;
  const std::vector<double> thickness = cell_thicknesses(mesh);
  std::map<int, IndexLists> pieces;
  std::vector<Position> polygon;
  double worst = 0;
  for (int face = 0; face < mesh.faces.size(); ++face) {
    if (mesh.faces[face].size() == 3) {
      continue;
    }
    gather(mesh.vertices, mesh.faces[face], polygon);
    const std::vector<Point> flat = simple_outline(draft, face, polygon);
    const int one = mesh.face_cells[face][0];
    const int other = mesh.face_cells[face][1] < 0 ? one : mesh.face_cells[face][1];
    const double round_off = 4 * std::numeric_limits<double>::epsilon() * length(polygon[0]);
    const double warp = warp_of(polygon);
    if (warp <= flatness * std::min(thickness[one], thickness[other]) + round_off) {
      continue;
    }
    worst = std::max(worst, warp / extent_of(polygon));
    const double room =
        std::min(smooth_volume(mesh, one, polygon[0]), smooth_volume(mesh, other, polygon[0])) /
        signed_area(flat);
    IndexLists triangles = cut_along_diagonals(mesh, face);
    if ((warp > strong_warp * room || doubles_an_edge(mesh, face, triangles, pieces)) &&
        surrounds_origin(flat)) {
      triangles = cut_round_middle(mesh, face);
    }
    pieces[face] = std::move(triangles);
  }
  draft.report(
      pieces.size(), "split", "warped face", "warped faces",
      fmt::format(" into flat triangles; the worst was warped by {:.2g} of its size", worst));
  cut_faces(mesh, pieces);
  if (!pieces.empty()) {
    check_cells_are_closed(draft);
  }
}

} // namespace thermovem
