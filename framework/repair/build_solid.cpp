#include "framework/repair/baffles.hpp"
#include "framework/repair/overlay.hpp"
#include "framework/repair/solid_draft.hpp"
#include "framework/support/disjoint_sets.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

namespace thermovem {
namespace {

/// The named polygons become faces of their own, so that they go through the same repairs.
SolidMesh as_mesh(SolidMeshData data) {
  SolidMesh mesh{.vertices = std::move(data.vertices),
                 .faces = std::move(data.faces),
                 .face_cells = {},
                 .cell_faces = std::move(data.cell_faces),
                 .boundaries = {},
                 .regions = std::move(data.regions)};
  for (const auto& [name, polygons] : data.boundaries) {
    std::vector<int>& faces = mesh.boundaries[name];
    for (int polygon = 0; polygon < polygons.size(); ++polygon) {
      faces.push_back(mesh.faces.add(polygons[polygon]));
    }
  }
  return mesh;
}

/// Cells that lie against each other get common faces: one large face against several small ones,
/// or two parts that were meshed apart along a plane.
void join_touching_faces(SolidDraft& draft) {
  const std::vector<int> surface = surface_faces(draft.mesh);
  const std::size_t cut = cut_into_common_pieces(draft.mesh, surface, surface);
  if (cut == 0) {
    return;
  }
  insert_hanging_nodes(draft.mesh);
  remove_repeats(draft);
  try {
    connect_faces(draft);
  } catch (const InputError& error) {
    const std::string_view message = error.what();
    throw InputError(fmt::format("{}. This arose when faces that touch but do not match were cut "
                                 "into common pieces; mesh the parts together, or write the "
                                 "coordinates with more digits",
                                 message.substr(0, message.rfind(';'))));
  }
  draft.report(
      cut, "joined cells across", "face", "faces",
      " that touched without matching, such as hanging faces, by cutting them into common pieces");
}

} // namespace

std::string SolidDraft::cell_text(int cell) const {
  std::vector<Position> corners;
  gather(mesh.vertices, vertices_of_cell(mesh, cell), corners);
  return fmt::format("cell {} near {}", numbers[cell], to_text(mean_of(corners), 3));
}

std::string SolidDraft::face_text(int face) const {
  return "the face at " + to_text(mean_of(polygon_of(mesh, face)), 3);
}

void replace_faces(SolidMesh& mesh, IndexLists faces, const IndexLists& heirs) {
  const auto inherit = [&](std::span<const int> old, std::vector<int>& list) {
    for (const int face : old) {
      list.insert(list.end(), heirs[face].begin(), heirs[face].end());
    }
  };
  IndexLists cell_faces;
  cell_faces.items.reserve(mesh.cell_faces.items.size());
  for (int cell = 0; cell < mesh.cell_count(); ++cell) {
    inherit(mesh.cell_faces[cell], cell_faces.items);
    cell_faces.start.push_back(static_cast<int>(cell_faces.items.size()));
  }
  for (auto& [name, members] : mesh.boundaries) {
    inherit(std::exchange(members, {}), members);
    sort_without_repeats(members);
  }
  mesh.cell_faces = std::move(cell_faces);
  mesh.faces = std::move(faces);
}

void cut_faces(SolidMesh& mesh, const std::map<int, IndexLists>& pieces) {
  if (pieces.empty()) {
    return;
  }
  IndexLists faces;
  IndexLists heirs;
  std::vector<std::array<int, 2>> face_cells;
  for (int face = 0; face < mesh.faces.size(); ++face) {
    const auto cut = pieces.find(face);
    for (int piece = 0; piece < (cut == pieces.end() ? 1 : cut->second.size()); ++piece) {
      heirs.items.push_back(faces.add(cut == pieces.end() ? mesh.faces[face] : cut->second[piece]));
      face_cells.push_back(mesh.face_cells[face]);
    }
    heirs.start.push_back(faces.size());
  }
  replace_faces(mesh, std::move(faces), heirs);
  mesh.face_cells = std::move(face_cells);
}

bool segments_cross_clearly(Point a, Point b, Point c, Point d, double tolerance) {
  return segments_cross(a, b, c, d) &&
         std::min({distance_to_segment(a, b, c), distance_to_segment(a, b, d),
                   distance_to_segment(c, d, a), distance_to_segment(c, d, b)}) > tolerance;
}

std::vector<double> cell_thicknesses(const SolidMesh& mesh) {
  std::vector<double> all(mesh.cell_count());
  for (int cell = 0; cell < mesh.cell_count(); ++cell) {
    all[cell] = thickness_of(mesh, cell);
  }
  return all;
}

std::vector<int> piece_of_each_cell(const SolidMesh& mesh) {
  DisjointSets sets(mesh.cell_count());
  for (const auto& [one, other] : mesh.face_cells) {
    sets.join(one, other < 0 ? one : other);
  }
  std::map<int, int> numbers;
  std::vector<int> pieces(mesh.cell_count());
  for (int cell = 0; cell < mesh.cell_count(); ++cell) {
    pieces[cell] =
        numbers.try_emplace(sets.find(cell), static_cast<int>(numbers.size())).first->second;
  }
  return pieces;
}

int count_pieces(const SolidMesh& mesh) { return std::ranges::max(piece_of_each_cell(mesh)) + 1; }

SolidMesh build_solid(SolidMeshData data, const std::string& source, const Notice& notice,
                      const SlitChoice& slits) {
  SolidDraft draft{{source, notice ? notice : [](const std::string&) {}, {}}, {}};
  check_raw_data(draft, data);
  for (const std::string& text : data.notices) {
    draft.notice(fmt::format("{}: {}", source, text));
  }
  const OwnedPolygons owned = owned_polygons(data);
  draft.mesh = as_mesh(std::move(data));
  draft.numbers.resize(draft.mesh.cell_count());
  std::iota(draft.numbers.begin(), draft.numbers.end(), 1);
  merge_vertices(draft);
  remove_collapsed_parts(draft);
  remove_repeats(draft);
  if (const std::size_t nodes = insert_hanging_nodes(draft.mesh); nodes > 0) {
    draft.report(nodes, "inserted", "hanging node", "hanging nodes",
                 " in the faces at their edges");
    remove_repeats(draft);
  }
  connect_faces(draft);
  join_touching_faces(draft);
  split_warped_faces(draft);
  check_overlaps(draft);
  reopen_slits(draft, owned, slits);
  remove_unused_vertices(draft.mesh);
  if (const int pieces = count_pieces(draft.mesh); pieces > 1) {
    draft.notice(fmt::format("{}: the mesh has {} pieces that share no face", source, pieces));
  }
  return std::move(draft.mesh);
}

} // namespace thermovem
