#include "framework/repair/baffles.hpp"

#include "framework/kernel/mesh/box_tree.hpp"
#include "framework/repair/duplicates.hpp"
#include "framework/support/disjoint_sets.hpp"

#include <unordered_map>

namespace thermovem {
namespace {

/// The names that the source gives to the face as a side of each of its cells alone.
SideNames owned_names(const SolidDraft& draft, const OwnedPolygons& owned, int face) {
  const SolidMesh& mesh = draft.mesh;
  const std::vector<Position> piece = polygon_of(mesh, face);
  const Position inside = point_inside(piece);
  SideNames sides;
  std::vector<Position> whole;
  for (const int side : {0, 1}) {
    const int cell = mesh.face_cells[face][side];
    const auto [first, last] = owned.equal_range(draft.numbers[cell]);
    for (auto entry = first; entry != last; ++entry) {
      gather(mesh.vertices, entry->second.corners, whole);
      const double turn = (1 - 2 * side) * dot(unit(area_vector(whole)), unit(area_vector(piece)));
      if ((entry->second.is_told_by_turn ? turn : std::abs(turn)) > 0.5 &&
          length(nearest_on_face(whole, inside) - inside) <=
              warp_of(whole) + 2 * seam_tolerance * thickness_of(mesh, cell)) {
        sides[side].insert(entry->second.name);
      }
    }
  }
  return sides;
}

/// Gives each fan of cells between the slits round a vertex its own copy of the vertex. The cells
/// round a free rim are one fan, so the rim stays shared. The slits' faces are doubled already.
void double_vertices_of_faces(const std::set<int>& on_slit, SolidMesh& mesh) {
  std::map<std::pair<int, int>, int> corners; // Numbers the pairs of a vertex and a cell at it.
  const auto for_each_corner = [&](const auto& visit) {
    for (int face = 0; face < mesh.faces.size(); ++face) {
      for (int place = mesh.faces.start[face]; place < mesh.faces.start[face + 1]; ++place) {
        if (on_slit.contains(mesh.faces.items[place])) {
          visit(mesh.faces.items[place], mesh.face_cells[face]);
        }
      }
    }
  };
  for_each_corner([&](int vertex, std::array<int, 2> cells) {
    for (const int cell : cells) {
      corners.try_emplace({vertex, cell}, static_cast<int>(corners.size()));
    }
  });
  DisjointSets fans(static_cast<int>(corners.size()));
  for_each_corner([&](int vertex, std::array<int, 2> cells) {
    if (cells[1] >= 0) {
      fans.join(corners[{vertex, cells[0]}], corners[{vertex, cells[1]}]);
    }
  });
  std::map<int, int> copies;
  for_each_corner([&](int& vertex, std::array<int, 2> cells) {
    const auto [copy, is_new] = copies.try_emplace(fans.find(corners[{vertex, cells[0]}]),
                                                   static_cast<int>(mesh.vertices.size()));
    if (is_new) {
      mesh.vertices.push_back(Position(mesh.vertices[vertex]));
    }
    vertex = copy->second;
  });
}

void cut_along_faces(const std::map<int, SideNames>& slits, SolidMesh& mesh) {
  std::set<int> on_slit;
  for (auto& [name, faces] : mesh.boundaries) {
    const std::string& own = name;
    std::erase_if(
        faces, [&](int face) { return slits.contains(face) && !slits.at(face)[0].contains(own); });
  }
  for (const auto& [face, sides] : slits) {
    std::vector<int> corners(mesh.faces[face].begin(), mesh.faces[face].end());
    on_slit.insert(corners.begin(), corners.end());
    std::reverse(corners.begin() + 1, corners.end());
    const int twin = mesh.faces.add(corners);
    const int cell = std::exchange(mesh.face_cells[face][1], -1);
    mesh.face_cells.push_back({cell, -1});
    const auto listed = mesh.cell_faces.items.begin();
    std::replace(listed + mesh.cell_faces.start[cell], listed + mesh.cell_faces.start[cell + 1],
                 face, twin);
    for (const std::string& name : sides[1]) {
      mesh.boundaries[name].push_back(twin);
    }
  }
  double_vertices_of_faces(on_slit, mesh);
  std::erase_if(mesh.boundaries, [](const auto& named) { return named.second.empty(); });
}

} // namespace

OwnedPolygons owned_polygons(const SolidMeshData& data) {
  struct Named {
    const std::string& name;
    std::span<const int> corners;
    std::set<int> cells;
  };
  std::unordered_multimap<std::uint64_t, Named> named;
  for (const auto& [name, polygons] : data.boundaries) {
    for (int polygon = 0; polygon < polygons.size(); ++polygon) {
      named.emplace(hash_of_corners(polygons[polygon]), Named{name, polygons[polygon], {}});
    }
  }
  for (int cell = 0; cell < data.cell_faces.size() && !named.empty(); ++cell) {
    for (const int face : data.cell_faces[cell]) {
      const auto [first, last] = named.equal_range(hash_of_corners(data.faces[face]));
      std::for_each(first, last, [&](auto& entry) { entry.second.cells.insert(cell); });
    }
  }
  OwnedPolygons owned;
  for (const auto& [hash, entry] : named) {
    const std::span<const int> corners = entry.corners;
    const auto [first, last] = named.equal_range(hash);
    const bool is_doubled = std::any_of(first, last, [&](const auto& other) {
      return compare_cycles(corners, other.second.corners) < 0;
    });
    for (const int cell : entry.cells) {
      if (entry.cells.size() == 1 || is_doubled) {
        owned.emplace(
            cell + 1,
            OwnedPolygon{entry.name, {corners.begin(), corners.end()}, entry.cells.size() > 1});
      }
    }
  }
  return owned;
}

void reopen_slits(SolidDraft& draft, const OwnedPolygons& owned, const SlitChoice& choice) {
  SolidMesh& mesh = draft.mesh;
  std::map<int, Seam> seams;
  for (const auto& [name, faces] : mesh.boundaries) {
    for (const int face : faces) {
      if (mesh.face_cells[face][1] >= 0) {
        seams[face].names.insert(name);
      }
    }
  }
  for (auto& [face, seam] : seams) {
    seam.sides = owned_names(draft, owned, face);
  }
  std::erase_if(seams, [&](const auto& entry) {
    const Seam& seam = entry.second;
    return !may_be_slit(seam.names, choice) ||
           (!choice.listed && seam.sides[0].empty() && seam.sides[1].empty());
  });
  if (seams.empty()) {
    return;
  }
  DisjointSets parts(mesh.cell_count());
  for (int face = 0; face < mesh.faces.size(); ++face) {
    if (mesh.face_cells[face][1] >= 0 && !seams.contains(face)) {
      parts.join(mesh.face_cells[face][0], mesh.face_cells[face][1]);
    }
  }
  for (auto& [face, seam] : seams) {
    seam.is_in_one_part =
        parts.find(mesh.face_cells[face][0]) == parts.find(mesh.face_cells[face][1]);
  }
  cut_along_faces(choose_slits(draft, seams, choice, mesh.boundaries, "face"), mesh);
}

std::vector<int> slit_faces(const SolidMesh& mesh) {
  std::map<std::vector<std::array<double, 3>>, int> by_corners;
  std::vector<int> faces;
  for (const int face : surface_faces(mesh)) {
    std::vector<std::array<double, 3>> corners;
    for (const Position at : polygon_of(mesh, face)) {
      corners.push_back({at.x, at.y, at.z});
    }
    std::ranges::sort(corners);
    if (const auto [twin, is_new] = by_corners.try_emplace(corners, face); !is_new) {
      faces.insert(faces.end(), {twin->second, face});
    }
  }
  std::ranges::sort(faces);
  return faces;
}

} // namespace thermovem
