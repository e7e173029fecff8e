#include "framework/repair/overlay.hpp"

#include "framework/kernel/mesh/box_tree.hpp"
#include "framework/repair/rest_of_face.hpp"
#include "framework/repair/solid_draft.hpp"

#include <algorithm>
#include <numeric>

namespace thermovem {
namespace {

/// A face of either side, where it lies after the shift.
struct PlacedFace {
  PlacedFace(const SolidMesh& mesh, int index, Position shift)
      : face(index), cell(mesh.face_cells[index][0]), polygon(polygon_of(mesh, index)),
        area(area_vector(polygon)), warp(warp_of(polygon)),
        tolerance(seam_tolerance * thickness_of(mesh, cell)) {
    std::ranges::for_each(polygon, [&](Position& at) { at = at + shift; });
  }

  [[nodiscard]] SolidBox box() const { return SolidBox::around(polygon, tolerance); }

  int face, cell;
  std::vector<Position> polygon;
  Position area;
  double warp, tolerance;
};

/// Two faces that face each other in one plane, and may overlap.
struct FaceContact {
  std::array<const PlacedFace*, 2> faces;
  int larger = 0;
  bool is_flat = true;
};

std::optional<FaceContact> contact_of(const PlacedFace& one, const PlacedFace& other) {
  // The quarters of a warped face are tilted against it, but not by 60 degrees.
  if (!(dot(one.area, other.area) < -0.5 * length(one.area) * length(other.area))) {
    return {};
  }
  FaceContact contact{{&one, &other}, length(other.area) > length(one.area) ? 1 : 0};
  const PlacedFace& large = *contact.faces[contact.larger];
  const FacePlane plane(large.polygon);
  const double tolerance = std::min(one.tolerance, other.tolerance);
  for (const Position corner : contact.faces[1 - contact.larger]->polygon) {
    if (std::abs(plane.height(corner)) > tolerance + large.warp) {
      return {};
    }
  }
  contact.is_flat = large.warp <= tolerance;
  return contact;
}

/// A warped face has no plane to lie in. It counts as touching only if it was refined: then each of
/// its corners is a corner of one of the smaller faces.
void drop_doubtful_contacts(std::vector<FaceContact>& contacts) {
  std::map<int, std::set<std::size_t>> met;
  for (const FaceContact& contact : contacts) {
    const PlacedFace& large = *contact.faces[contact.larger];
    for (std::size_t i = 0; !contact.is_flat && i < large.polygon.size(); ++i) {
      if (std::ranges::any_of(contact.faces[1 - contact.larger]->polygon, [&](Position at) {
            return length(at - large.polygon[i]) <= large.tolerance;
          })) {
        met[large.face].insert(i);
      }
    }
  }
  std::erase_if(contacts, [&](const FaceContact& contact) {
    const PlacedFace& large = *contact.faces[contact.larger];
    return !contact.is_flat && met[large.face].size() < large.polygon.size();
  });
}

/// A convex part of a face, anticlockwise in the plane of a contact.
struct ConvexPart {
  std::vector<int> corners;
  std::vector<Point> points;

  [[nodiscard]] Point after(std::size_t i) const { return points[(i + 1) % points.size()]; }
  [[nodiscard]] std::pair<int, int> edge(std::size_t i) const {
    return std::minmax(corners[i], corners[(i + 1) % corners.size()]);
  }
  [[nodiscard]] bool holds(Point at, double tolerance) const {
    for (std::size_t i = 0; i < points.size(); ++i) {
      if (distance_to_segment(points[i], after(i), at) <= tolerance) {
        return true;
      }
    }
    return encloses(points, at);
  }
};

/// A corner of a common piece. It is a vertex of one side or of both, or where two edges cross.
struct PieceCorner {
  Point point;
  std::array<int, 2> vertices{-1, -1};
  std::array<std::pair<int, int>, 2> edges{};
  double share = 0; ///< Of the way along the first edge.
};

std::vector<PieceCorner> common_corners(const ConvexPart& one, const ConvexPart& other,
                                        double tolerance) {
  std::vector<PieceCorner> found;
  for (std::size_t i = 0; i < one.points.size(); ++i) {
    if (other.holds(one.points[i], tolerance)) {
      found.push_back({one.points[i], {one.corners[i], -1}});
    }
  }
  for (std::size_t j = 0; j < other.points.size(); ++j) {
    const auto miss = [&](const PieceCorner& corner) {
      return corner.vertices[1] < 0 ? length(corner.point - other.points[j]) : HUGE_VAL;
    };
    if (const auto twin = std::ranges::min_element(found, {}, miss);
        twin != found.end() && miss(*twin) <= tolerance) {
      twin->vertices[1] = other.corners[j];
    } else if (one.holds(other.points[j], tolerance)) {
      found.push_back({other.points[j], {-1, other.corners[j]}});
    }
  }
  for (std::size_t i = 0; i < one.points.size(); ++i) {
    for (std::size_t j = 0; j < other.points.size(); ++j) {
      const auto [a, b, c, d] =
          std::array{one.points[i], one.after(i), other.points[j], other.after(j)};
      if (segments_cross_clearly(a, b, c, d, tolerance)) {
        const double share = cross(c - a, d - c) / cross(b - a, d - c);
        found.push_back({a + share * (b - a),
                         {-1, -1},
                         {one.edge(i), other.edge(j)},
                         one.corners[i] == one.edge(i).first ? share : 1 - share});
      }
    }
  }
  return found;
}

/// Whether the corners all lie along one side of the part, so that they enclose nothing.
bool lie_on_one_side(std::span<const PieceCorner> corners, const ConvexPart& part,
                     double tolerance) {
  for (std::size_t i = 0; i < part.points.size(); ++i) {
    const Point way = unit(part.after(i) - part.points[i]);
    if (std::ranges::all_of(corners, [&](const PieceCorner& corner) {
          return cross(way, corner.point - part.points[i]) <= tolerance;
        })) {
      return true;
    }
  }
  return false;
}

class Overlay {
public:
  /// One tolerance serves all contacts, so that neighbours agree on whether a vertex is on an edge.
  Overlay(SolidMesh& mesh, Position shift, double tolerance)
      : mesh_(mesh), shift_(shift), tolerance_(tolerance) {}

  void add(const FaceContact& contact) {
    std::vector<Position> larger = contact.faces[contact.larger]->polygon;
    if (contact.larger == 1) {
      std::ranges::reverse(larger);
    }
    const FacePlane plane(larger);
    const std::vector<ConvexPart> others = parts_of(*contact.faces[1], 1, plane);
    for (const ConvexPart& one : parts_of(*contact.faces[0], 0, plane)) {
      for (const ConvexPart& other : others) {
        std::vector<PieceCorner> corners = common_corners(one, other, tolerance_);
        if (corners.size() >= 3 && !lie_on_one_side(corners, one, tolerance_) &&
            !lie_on_one_side(corners, other, tolerance_)) {
          add_piece(contact, std::move(corners));
        }
      }
    }
  }

  std::map<int, IndexLists> pieces;

private:
  /// Side 1 faces the other way, so its parts are reversed.
  [[nodiscard]] std::vector<ConvexPart> parts_of(const PlacedFace& face, int side,
                                                 const FacePlane& plane) const {
    const auto part_of = [&](std::span<const int> corners) {
      ConvexPart part{{corners.begin(), corners.end()}, {}};
      if (side == 1) {
        std::ranges::reverse(part.corners);
      }
      for (const int corner : part.corners) {
        part.points.push_back(
            plane.flattened(mesh_.vertices[corner] + (side == 0 ? shift_ : Position())));
      }
      return part;
    };
    const ConvexPart whole = part_of(mesh_.faces[face.face]);
    bool is_convex = true;
    for (std::size_t i = 0; i < whole.points.size(); ++i) {
      const Point chord = whole.after(i + 1) - whole.points[i];
      is_convex = is_convex && cross(unit(chord), whole.after(i) - whole.points[i]) <= tolerance_;
    }
    if (is_convex) {
      return {whole};
    }
    std::vector<ConvexPart> parts;
    for (const std::array<int, 3>& triangle : triangles_of(mesh_, face.face)) {
      parts.push_back(part_of(triangle));
    }
    return parts;
  }

  /// The corner's vertex on one side, which is made if need be.
  int vertex_of(const PieceCorner& corner, int side) {
    const bool is_shared = length(shift_) == 0;
    const int known = corner.vertices[side] >= 0 ? side : 1 - side;
    if (corner.vertices[known] >= 0 && (known == side || is_shared)) {
      return corner.vertices[known];
    }
    const int first = corner.vertices[known] >= 0 ? corner.vertices[known] : corner.edges[0].first;
    const auto [low, high] = std::minmax(corner.edges[0], corner.edges[1]);
    const auto [made, is_new] = made_.try_emplace({is_shared ? 0 : side, corner.vertices[known],
                                                   low.first, low.second, high.first, high.second},
                                                  static_cast<int>(mesh_.vertices.size()));
    if (is_new) {
      const Position start = mesh_.vertices[first];
      const double moves = corner.vertices[known] >= 0 ? side - known : side;
      mesh_.vertices.push_back(
          start + corner.share * (mesh_.vertices[corner.edges[0].second] - start) + moves * shift_);
    }
    return made->second;
  }

  void add_piece(const FaceContact& contact, std::vector<PieceCorner> corners) {
    Point middle;
    for (const PieceCorner& corner : corners) {
      middle = middle + (1 / static_cast<double>(corners.size())) * corner.point;
    }
    std::ranges::sort(corners, {}, [&](const PieceCorner& corner) {
      return std::atan2(corner.point.y - middle.y, corner.point.x - middle.x);
    });
    for (const int side : {0, 1}) {
      std::vector<int> piece(corners.size());
      std::ranges::transform(corners, piece.begin(),
                             [&](const PieceCorner& corner) { return vertex_of(corner, side); });
      pieces[contact.faces[side]->face].add(piece);
      std::ranges::reverse(corners);
    }
  }

  SolidMesh& mesh_;
  Position shift_;
  double tolerance_;
  std::map<std::array<int, 6>, int> made_;
};

} // namespace

std::size_t cut_into_common_pieces(SolidMesh& mesh, const std::vector<int>& one,
                                   const std::vector<int>& other, Position shift) {
  std::array<std::vector<PlacedFace>, 2> placed;
  std::vector<SolidBox> boxes;
  boxes.reserve(other.size());
  for (const int face : one) {
    placed[0].emplace_back(mesh, face, shift);
  }
  for (const int face : other) {
    boxes.push_back(placed[1].emplace_back(mesh, face, Position()).box());
  }
  const SolidBoxTree tree(boxes);
  std::vector<FaceContact> contacts;
  std::vector<int> found;
  for (const PlacedFace& face : placed[0]) {
    for (const int index : tree.meeting(face.box(), found)) {
      // Without a shift, each pair is met twice.
      const bool is_due = length(shift) > 0 || face.cell < placed[1][index].cell;
      if (const auto contact = is_due ? contact_of(face, placed[1][index]) : std::nullopt) {
        contacts.push_back(*contact);
      }
    }
  }
  drop_doubtful_contacts(contacts);
  double tolerance = HUGE_VAL;
  for (const FaceContact& contact : contacts) {
    tolerance = std::min({tolerance, contact.faces[0]->tolerance, contact.faces[1]->tolerance});
  }
  Overlay overlay(mesh, shift, tolerance);
  for (const FaceContact& contact : contacts) {
    overlay.add(contact);
  }
  for (auto& [face, pieces] : overlay.pieces) {
    add_rest_of_face(mesh, face, tolerance, pieces);
  }
  cut_faces(mesh, overlay.pieces);
  return overlay.pieces.size();
}

} // namespace thermovem
