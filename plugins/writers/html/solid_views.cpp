#include "html/solid_views.hpp"

#include "support/blocks.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace thermovem::writers {
namespace {

/// An edge is drawn if its faces turn by more than 35 degrees, as those of a coarse cylinder do
/// not.
constexpr double crease_cosine = 0.82;

/// The faces on the surface and between regions.
std::vector<int> border_faces(const SolidMesh& mesh) {
  const std::vector<int> classes = region_classes(mesh.regions, mesh.cell_count());
  std::vector<int> faces;
  for (int face = 0; face < mesh.faces.size(); ++face) {
    if (const auto [one, other] = mesh.face_cells[face];
        other < 0 || classes[one] != classes[other]) {
      faces.push_back(face);
    }
  }
  return faces;
}

std::array<Position, 2> box_of(const SolidMesh& mesh) {
  std::array<Position, 2> box;
  for (const int axis : {0, 1, 2}) {
    const auto [low, high] =
        std::ranges::minmax(mesh.vertices, {}, [&](Position at) { return at[axis]; });
    box[0][axis] = low[axis];
    box[1][axis] = high[axis];
  }
  return box;
}

/// Finds where a plane cuts edges. A face in the plane belongs to the cell behind it.
class Knife {
public:
  Knife(const SolidMesh& mesh, const Slice& slice) : point_(slice.point), normal_(slice.normal) {
    const auto [low, high] = box_of(mesh);
    tolerance_ = 1e-10 * norm(high - low);
    if (std::ranges::none_of(mesh.vertices, [&](Position at) { return is_behind(at); })) {
      normal_ = -1 * normal_;
    }
  }

  [[nodiscard]] bool is_behind(Position at) const {
    return dot(at - point_, normal_) < -tolerance_;
  }

  [[nodiscard]] bool cuts(const SolidMesh& mesh, int cell) const {
    std::array<bool, 2> sides{};
    for (const int face : mesh.cell_faces[cell]) {
      for (const int corner : mesh.faces[face]) {
        sides[is_behind(mesh.vertices[corner]) ? 1 : 0] = true;
      }
    }
    return sides[0] && sides[1];
  }

  void add_cut(Position from, Position to, std::vector<Position>& cuts) const {
    if (is_behind(from) != is_behind(to)) {
      const double share = dot(point_ - from, normal_) / dot(to - from, normal_);
      cuts.push_back(from + std::clamp(share, 0.0, 1.0) * (to - from));
    }
  }

  /// The cell's side on which the plane cuts the block, or -1. Fields are continuous on a face, and
  /// more accurate than just inside the cell.
  [[nodiscard]] int side_in_plane(const SolidMesh& mesh, int cell, const Block& block) const {
    const auto is_in_plane = [&](int vertex) {
      return std::abs(dot(mesh.vertices[vertex] - point_, normal_)) <= tolerance_;
    };
    for (int side = 0; side < std::ssize(mesh.cell_faces[cell]); ++side) {
      const std::span<const int> corners = mesh.faces[mesh.cell_faces[cell][side]];
      const auto is_corner = [&](int vertex) { return std::ranges::count(corners, vertex) > 0; };
      if (std::ranges::all_of(corners, is_in_plane) &&
          std::ranges::count_if(block.vertices, is_corner) >= 3) {
        return side;
      }
    }
    return -1;
  }

  void add_tiles(int cell, int side, const Block& block, std::vector<Tile>& tiles) const {
    const std::vector<Position>& at = block.corners;
    std::vector<Position> cuts;
    for (std::size_t i = 0; i < 4; ++i) {
      add_cut(at[i], at[(i + 1) % 4], cuts);
      if (at.size() == 8) {
        add_cut(at[i + 4], at[(i + 1) % 4 + 4], cuts);
        add_cut(at[i], at[i + 4], cuts);
      } else if (i < 2) {
        add_cut(at[i], at[i + 2], cuts);
      }
    }
    if (cuts.size() >= 3) {
      sort_round(normal_, cuts);
    }
    for (std::size_t i = 2; i < cuts.size(); ++i) {
      if (norm(cross(cuts[i - 1] - cuts[0], cuts[i] - cuts[0])) >
          tolerance_ * norm(cuts[i] - cuts[0])) {
        tiles.push_back({cell, side, {cuts[0], cuts[i - 1], cuts[i]}});
      }
    }
  }

  [[nodiscard]] std::vector<Tile> tiles(const SolidMesh& mesh) const {
    std::vector<Tile> all;
    for (int cell = 0; cell < mesh.cell_count(); ++cell) {
      for (const Block& block : cuts(mesh, cell) ? blocks_of(mesh, cell) : std::vector<Block>()) {
        add_tiles(cell, side_in_plane(mesh, cell, block), block, all);
      }
    }
    return all;
  }

private:
  Position point_, normal_;
  double tolerance_;
};

std::string text_of_position(Position at) {
  return fmt::format("({:.6g}, {:.6g}, {:.6g})", at.x + 0.0, at.y + 0.0, at.z + 0.0);
}

/// "x", or for a direction that is not along an axis, its components.
std::string text_of_direction(Position way) {
  for (const int axis : {0, 1, 2}) {
    if (std::abs(way[axis]) == 1) {
      return std::string(way[axis] < 0 ? "-" : "") + "xyz"[axis];
    }
  }
  return fmt::format("({:.2g}, {:.2g}, {:.2g})", way.x + 0.0, way.y + 0.0, way.z + 0.0);
}

/// Its normal is such that the other two axes run to the right and upwards.
Slice slice_across(int axis, double place) {
  Slice slice;
  slice.point[axis] = place;
  slice.normal[axis] = axis == 2 ? 1 : -1;
  return slice;
}

} // namespace

Scene surface_scene(const SolidMesh& mesh, bool from_inside) {
  const Camera camera({0.52, 0.42, 0.74});
  std::vector<Tile> tiles;
  std::map<std::pair<int, int>, std::vector<Position>> normals; // Of the faces at each edge.
  for (const int face : border_faces(mesh)) {
    const Position normal = normal_of(mesh, face);
    const bool faces_camera = dot(normal, camera.towards) > 0;
    const bool is_inner = mesh.face_cells[face][1] >= 0;
    if (is_inner ? !from_inside : faces_camera == from_inside) {
      continue;
    }
    const int cell = mesh.face_cells[face][is_inner && faces_camera ? 1 : 0];
    const int side =
        int(std::ranges::find(mesh.cell_faces[cell], face) - mesh.cell_faces[cell].begin());
    for (const auto& [a, b, c] : face_triangles(mesh, face)) {
      tiles.push_back({cell, side, {mesh.vertices[a], mesh.vertices[b], mesh.vertices[c]}});
    }
    int before = mesh.faces[face].back();
    for (const int corner : mesh.faces[face]) {
      normals[std::minmax(before, corner)].push_back((faces_camera ? 1 : -1) * normal);
      before = corner;
    }
  }
  std::vector<Segment> creases;
  for (const auto& [ends, beside] : normals) {
    if (beside.size() != 2 || dot(beside[0], beside[1]) < crease_cosine) {
      creases.push_back({mesh.vertices[ends.first], mesh.vertices[ends.second]});
    }
  }
  Scene scene(camera, std::move(tiles), creases, false);
  scene.name = from_inside ? "inside" : "surface";
  scene.title = from_inside ? "Inside, with the near walls taken away" : "The surface";
  return scene;
}

std::vector<Slice> read_slices(const Settings& settings, const Value& list) {
  constexpr std::size_t most_slices = 50;
  const std::string form = "expected a list of planes, as in [{ x = 0.5 }, { point = [0, 0, 0], "
                           "normal = [1, 1, 0] }]";
  if (list.type != Value::Type::list || list.items.size() > most_slices) {
    list.fail(fmt::format("{}, and at most {}", form, most_slices));
  }
  Declaration keys;
  for (const char* axis : {"x", "y", "z"}) {
    keys.number(axis, "The plane on which this coordinate has that value").optional();
  }
  keys.numbers("point", "A point of the plane").count(3).optional();
  keys.numbers("normal", "The direction from which it is seen").count(3).optional();
  std::vector<Slice> slices;
  for (const Value& entry : list.items) {
    if (entry.type != Value::Type::table) {
      entry.fail(form);
    }
    const Settings plane = settings.nested(keys, entry);
    const bool is_general = plane.has("point") && plane.has("normal");
    if (entry.items.size() != (is_general ? 2 : 1) || plane.has("point") != plane.has("normal")) {
      entry.fail("give one of x, y and z, or a point and a normal");
    }
    if (is_general) {
      const std::vector<double> point = plane.numbers("point");
      const std::vector<double> way = plane.numbers("normal");
      const Position normal = normalised({way[0], way[1], way[2]});
      if (!(std::abs(norm(normal) - 1) < 0.5)) {
        plane.fail("normal", "it has no direction; give one such as [1, 1, 0]");
      }
      slices.push_back({{point[0], point[1], point[2]}, normal, {}});
    } else {
      const std::string& axis = entry.items[0].name;
      slices.push_back(slice_across(axis[0] - 'x', plane.number(axis)));
    }
    slices.back().entry = entry;
  }
  return slices;
}

std::vector<Slice> middle_slices(const SolidMesh& mesh) {
  const auto [low, high] = box_of(mesh);
  const Position middle = 0.5 * (low + high);
  return {slice_across(2, middle.z), slice_across(1, middle.y), slice_across(0, middle.x)};
}

void check_slice(const SolidMesh& mesh, const Slice& slice) {
  if (Knife(mesh, slice).tiles(mesh).empty()) {
    const auto [low, high] = box_of(mesh);
    slice.entry->fail(
        fmt::format("this plane misses the mesh, which reaches from {} to {}; move it",
                    text_of_position(low), text_of_position(high)));
  }
}

std::optional<Scene> slice_scene(const SolidMesh& mesh, const Slice& slice) {
  const Knife knife(mesh, slice);
  std::vector<Tile> tiles = knife.tiles(mesh);
  if (tiles.empty()) {
    return {};
  }
  std::vector<Segment> outline;
  for (const int face : border_faces(mesh)) {
    for (const std::array<int, 3>& corners : face_triangles(mesh, face)) {
      std::vector<Position> cuts;
      for (const int i : {0, 1, 2}) {
        knife.add_cut(mesh.vertices[corners[i]], mesh.vertices[corners[(i + 1) % 3]], cuts);
      }
      if (!cuts.empty()) {
        outline.push_back({cuts[0], cuts[1]});
      }
    }
  }
  const Camera camera(slice.normal);
  Scene scene(camera, std::move(tiles), outline, true);
  const char across = text_of_direction(slice.normal).back();
  scene.title =
      fmt::format("Slice {}, with {} to the right and {} upwards",
                  across == ')' ? "through " + text_of_position(slice.point)
                                : fmt::format("at {} = {:.6g}", across, slice.point[across - 'x']),
                  text_of_direction(camera.right), text_of_direction(camera.up));
  return scene;
}

} // namespace thermovem::writers
