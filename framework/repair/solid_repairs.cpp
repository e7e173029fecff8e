// Repairs of polyhedra that need no neighbours: of what is given twice, or has no extent.
#include "framework/repair/duplicates.hpp"
#include "framework/repair/solid_draft.hpp"

#include <limits>

namespace thermovem {
namespace {

/// The ends of an edge merge only below this share of their cells' thickness. A shorter one is
/// round-off, but Voronoi cells have true edges of a millionth.
constexpr double shortest_true_edge = 1e-8;
/// A face or a cell that is thinner than this share of its length is flat but for round-off.
constexpr double least_width = 1e-12;

/// How far each vertex may be from another that is meant to be the same; negative if no cell uses
/// it. The scale is the thickness of its thinnest cell, so boundary layers keep their shape.
std::vector<double> merge_distances(const SolidMesh& mesh) {
  constexpr double unknown = std::numeric_limits<double>::infinity();
  std::vector<double> thinnest(mesh.vertices.size(), unknown);
  std::vector<double> shortest(mesh.vertices.size(), unknown);
  for (int cell = 0; cell < mesh.cell_count(); ++cell) {
    const double across = thickness_of(mesh, cell);
    for (const int face : mesh.cell_faces[cell]) {
      int before = mesh.faces[face].back();
      for (const int corner : mesh.faces[face]) {
        const double side = length(mesh.vertices[corner] - mesh.vertices[before]);
        for (const int end : {before, corner}) {
          shortest[end] = before == corner ? shortest[end] : std::min(shortest[end], side);
        }
        // A cell that is itself only round-off thick sets no scale.
        thinnest[corner] =
            std::min(thinnest[corner], across > 1e-9 * side ? across : max_coordinate);
        before = corner;
      }
    }
  }
  std::vector<double> distances(mesh.vertices.size(), -1);
  for (std::size_t i = 0; i < distances.size(); ++i) {
    if (thinnest[i] != unknown) {
      const double scale = thinnest[i] == max_coordinate ? 0 : thinnest[i];
      distances[i] =
          std::clamp(0.1 * shortest[i], shortest_true_edge * scale, seam_tolerance * scale);
    }
  }
  return distances;
}

/// Removes the steps that stay in place, and those that go out to a corner and straight back.
void remove_idle_steps(std::vector<int>& corners) {
  for (std::size_t i = 0; i < corners.size() && corners.size() >= 3;) {
    const std::size_t next = (i + 1) % corners.size();
    if (corners[next] == corners[i] || corners[(i + 2) % corners.size()] == corners[i]) {
      corners.erase(corners.begin() + static_cast<std::ptrdiff_t>(next));
      i = 0;
    } else {
      ++i;
    }
  }
}

/// Whether all the corners lie on one line. The area would not tell: that of a bow tie may be 0.
bool is_on_one_line(std::span<const Position> polygon) {
  const auto distance = [&](Position at) { return dot(at - polygon[0], at - polygon[0]); };
  const Position way = std::ranges::max(polygon, {}, distance) - polygon[0];
  return std::ranges::all_of(polygon, [&](Position at) {
    return length(cross(at - polygon[0], way)) <= least_width * dot(way, way);
  });
}

/// `fate` is the cell itself to keep it, an earlier kept cell that inherits its regions, or -1.
void remove_cells(SolidDraft& draft, std::vector<int> fate) {
  IndexLists kept;
  std::vector<int> numbers;
  for (int cell = 0; cell < std::ssize(fate); ++cell) {
    if (fate[cell] == cell) {
      fate[cell] = kept.add(draft.mesh.cell_faces[cell]);
      numbers.push_back(draft.numbers[cell]);
    } else if (fate[cell] >= 0) {
      fate[cell] = fate[fate[cell]];
    }
  }
  if (numbers.empty()) {
    draft.fail("no cell has a volume");
  }
  draft.mesh.cell_faces = std::move(kept);
  draft.numbers = std::move(numbers);
  for (auto& [name, cells] : draft.mesh.regions) {
    std::ranges::for_each(cells, [&](int& cell) { cell = fate[cell]; });
    std::erase(cells, -1);
    sort_without_repeats(cells);
  }
  std::erase_if(draft.mesh.regions, [](const auto& region) { return region.second.empty(); });
}

void share_faces(SolidMesh& mesh) {
  const std::vector<int> first =
      first_copies(mesh.faces, [](auto a, auto b) { return compare_cycles(a, b) != 0; });
  IndexLists faces;
  IndexLists heirs;
  for (int face = 0; face < mesh.faces.size(); ++face) {
    heirs.add(
        std::array{first[face] == face ? faces.add(mesh.faces[face]) : heirs[first[face]][0]});
  }
  replace_faces(mesh, std::move(faces), heirs);
}

/// A cell keeps one copy of a face that it lists twice. If it is then left with too few to close,
/// it had been pressed flat between the copies. Returns how many were removed.
std::size_t remove_doubled_faces(SolidMesh& mesh) {
  IndexLists kept;
  std::vector<int> seen_in(mesh.faces.size(), -1);
  for (int cell = 0; cell < mesh.cell_count(); ++cell) {
    for (const int face : mesh.cell_faces[cell]) {
      if (std::exchange(seen_in[face], cell) != cell) {
        kept.items.push_back(face);
      }
    }
    kept.start.push_back(static_cast<int>(kept.items.size()));
  }
  const std::size_t removed = mesh.cell_faces.items.size() - kept.items.size();
  mesh.cell_faces = std::move(kept);
  return removed;
}

} // namespace

void merge_vertices(SolidDraft& draft) {
  SolidMesh& mesh = draft.mesh;
  const std::vector<int> kept = representatives<Position>(mesh.vertices, merge_distances(mesh));
  std::size_t merged = 0;
  Position example;
  for (int i = 0; i < std::ssize(kept); ++i) {
    if (kept[i] >= 0 && kept[i] != i && merged++ == 0) {
      example = mesh.vertices[i];
    }
  }
  draft.report(std::ranges::count(kept, -1), "removed", "unused vertex", "unused vertices", "");
  draft.report(merged, "merged", "duplicate vertex", "duplicate vertices",
               ", first at " + to_text(example, 3));
  for (int& vertex : mesh.faces.items) {
    vertex = kept[vertex] < 0 ? vertex : kept[vertex];
  }
}

void remove_collapsed_parts(SolidDraft& draft) {
  SolidMesh& mesh = draft.mesh;
  IndexLists faces;
  IndexLists heirs;
  std::vector<char> has_changed(mesh.faces.size());
  std::vector<int> corners;
  std::vector<Position> polygon;
  for (int face = 0; face < mesh.faces.size(); ++face) {
    corners.assign(mesh.faces[face].begin(), mesh.faces[face].end());
    remove_idle_steps(corners);
    if (corners.size() < 3 || is_on_one_line(gather(mesh.vertices, corners, polygon))) {
      corners.clear();
    } else {
      heirs.items.push_back(faces.add(corners));
    }
    heirs.start.push_back(faces.size());
    has_changed[face] = static_cast<char>(corners.size() != mesh.faces[face].size());
  }
  std::size_t cells = 0;
  for (int cell = 0; cell < mesh.cell_count(); ++cell) {
    cells += std::ranges::any_of(mesh.cell_faces[cell], [&](int f) { return has_changed[f]; });
  }
  draft.report(cells, "removed collapsed edges and faces from", "cell", "cells", "");
  replace_faces(mesh, std::move(faces), heirs);
}

void remove_repeats(SolidDraft& draft) {
  SolidMesh& mesh = draft.mesh;
  share_faces(mesh);
  draft.report(remove_doubled_faces(mesh), "removed", "face", "faces", " that a cell had twice");
  std::vector<int> fate = first_copies(
      mesh.cell_faces, [](auto a, auto b) { return std::ranges::is_permutation(a, b); });
  std::size_t repeated = 0;
  std::size_t collapsed = 0;
  for (int cell = 0; cell < mesh.cell_count(); ++cell) {
    // With three faces it is a tetrahedron that lacks one, which connect_faces refuses.
    const bool is_collapsed = mesh.cell_faces[cell].size() < 3;
    collapsed += is_collapsed ? 1 : 0;
    repeated += !is_collapsed && fate[cell] != cell ? 1 : 0;
    fate[cell] = is_collapsed ? -1 : fate[cell];
  }
  draft.report(repeated, "removed", "cell", "cells", " listed twice");
  draft.report(collapsed, "removed", "cell", "cells", " collapsed to a face or less");
  remove_cells(draft, std::move(fate));
}

void remove_unused_vertices(SolidMesh& mesh) {
  const std::vector<int> numbers = keep_used(mesh.vertices, mesh.faces.items);
  for (int& vertex : mesh.faces.items) {
    vertex = numbers[vertex];
  }
}

} // namespace thermovem
