// Finds faces of a mesh's surface that nearly lie against each other.
#include "framework/kernel/mesh/box_tree.hpp"
#include "framework/repair/baffles.hpp"
#include "framework/repair/gaps.hpp"
#include "framework/repair/solid_draft.hpp"

#include <algorithm>

namespace thermovem {
namespace {

struct SurfaceFace {
  std::span<const int> corners;
  std::vector<Position> polygon;
  Position normal;
  double cell_size = 0;
  int piece = 0;
  bool is_named = false;
  bool is_pinched = false; ///< More than two faces of the surface meet at one of its edges.
};

/// Without the sides of slits.
std::vector<SurfaceFace> describe_surface(const AnyMesh& any) {
  const SolidMesh& mesh = *any.solid();
  std::vector<char> named(mesh.faces.size());
  for (const auto& [name, faces] : mesh.boundaries) {
    for (const int face : is_no_name(name) ? std::span<const int>() : faces) {
      named[face] = 1;
    }
  }
  const std::vector<int> faces = surface_faces(mesh);
  std::vector<int> valence(any.edge_count());
  for (const int face : faces) {
    std::ranges::for_each(any.edges_of_face(face), [&](int edge) { ++valence[edge]; });
  }
  const std::vector<int> pieces = piece_of_each_cell(mesh);
  std::vector<SurfaceFace> surface;
  const std::vector<int> on_slits = slit_faces(mesh);
  for (const int face : faces) {
    if (std::ranges::binary_search(on_slits, face)) {
      continue;
    }
    const int cell = mesh.face_cells[face][0];
    const Position area = area_vector(polygon_of(mesh, face));
    surface.push_back({mesh.faces[face], polygon_of(mesh, face), unit(area),
                       std::min(std::sqrt(length(area)), thickness_of(mesh, cell)), pieces[cell],
                       named[face] != 0,
                       std::ranges::any_of(any.edges_of_face(face),
                                           [&](int edge) { return valence[edge] > 2; })});
  }
  return surface;
}

std::ptrdiff_t common_vertices(const SurfaceFace& one, const SurfaceFace& other) {
  return std::ranges::count_if(
      one.corners, [&](int corner) { return std::ranges::count(other.corners, corner); });
}

bool has_corner_on(const SurfaceFace& one, const SurfaceFace& other, double tolerance) {
  return std::ranges::any_of(one.polygon, [&](Position corner) {
    return length(nearest_on_face(other.polygon, corner) - corner) <= tolerance;
  });
}

/// The gap in front of a face's middle. `facing` are the faces nearby that look the other way.
std::optional<Gap> gap_before(const SurfaceFace& face,
                              const std::vector<const SurfaceFace*>& facing) {
  const Position middle = point_inside(face.polygon);
  // Where two parts cut a warped face along different diagonals, a flat tetrahedron is left.
  const bool is_enclosed = std::ranges::count_if(facing, [&](const SurfaceFace* other) {
                             return common_vertices(face, *other) >= 2;
                           }) >= 2;
  for (const SurfaceFace* other : facing) {
    const double size = std::min(face.cell_size, other->cell_size);
    const double tolerance = seam_tolerance * size / 2;
    const double width = dot(middle - other->polygon[0], other->normal);
    // The two sides of a thin fin have a negative width between them.
    if (width < -tolerance ||
        length(nearest_on_face(other->polygon, middle) - middle) > std::abs(width) + tolerance) {
      continue;
    }
    const bool touches =
        has_corner_on(face, *other, tolerance) || has_corner_on(*other, face, tolerance);
    const bool is_sliver =
        touches && (face.piece != other->piece || face.is_pinched || is_enclosed);
    const bool may_be_meant = touches || (face.is_named && other->is_named);
    if (width < (is_sliver ? deepest_sliver : may_be_meant ? hairline_gap : narrow_gap) * size) {
      return Gap{middle, std::abs(width)};
    }
  }
  return {};
}

} // namespace

std::vector<Warning> mesh_warnings(const AnyMesh& mesh) {
  if (mesh.plane() != nullptr) {
    return mesh_warnings(static_cast<const Mesh&>(*mesh.plane()));
  }
  const std::vector<SurfaceFace> surface = describe_surface(mesh);
  std::vector<SolidBox> boxes(surface.size());
  std::ranges::transform(surface, boxes.begin(), [](const SurfaceFace& face) {
    return SolidBox::around(face.polygon, deepest_sliver * face.cell_size);
  });
  const SolidBoxTree tree(boxes);
  std::vector<int> found;
  std::vector<Gap> gaps;
  for (const SurfaceFace& face : surface) {
    std::vector<const SurfaceFace*> facing;
    for (const int other : tree.meeting(SolidBox::around(face.polygon), found)) {
      if (dot(face.normal, surface[other].normal) < facing_cosine) {
        facing.push_back(&surface[other]);
      }
    }
    if (const std::optional<Gap> gap = facing.empty() ? std::nullopt : gap_before(face, facing)) {
      gaps.push_back(*gap);
    }
  }
  return gap_warning(gaps, 3);
}

} // namespace thermovem
