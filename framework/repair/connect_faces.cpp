// Finds which way each face of a polyhedron turns, and the cells on its two sides.
#include "framework/repair/cell_shell.hpp"
#include "framework/repair/solid_draft.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace thermovem {
namespace {

/// A cell whose volume is below this share of its length cubed is flat but for round-off. Layers
/// that are a million times as long as thick, and needles of a hundred thousand, stay above it.
constexpr double least_volume = 1e-13;

/// For each of the cell's faces, +1 if it is anticlockwise as seen from outside, or -1.
const std::vector<int>& outward_turns(const SolidDraft& draft, int cell, CellShell& shell) {
  const SolidMesh& mesh = draft.mesh;
  if (!shell.pair_edges(mesh, cell)) {
    const CellShell::LooseEdge& edge = shell.loose_edges().front();
    draft.fail(fmt::format(
        "{} is {}: its edge from {} to {} lies on {} of its faces, and must lie on two; {}",
        draft.cell_text(cell), edge.faces == 1 ? "open" : "pinched",
        to_text(mesh.vertices[edge.from], 3), to_text(mesh.vertices[edge.to], 3), edge.faces,
        edge.faces == 1 ? "give it the missing face" : "split the cell there"));
  }
  if (!shell.orient()) {
    draft.fail(draft.cell_text(cell) +
               " is twisted, hollow or in several pieces: its faces do not form one surface with "
               "an inside and an outside; check the order of its corners, or split it");
  }
  const Position apex = mesh.vertices[mesh.faces[mesh.cell_faces[cell][0]][0]];
  double volume = 0;
  double reach = 0;
  for (std::size_t side = 0; side < shell.turns.size(); ++side) {
    gather(mesh.vertices, mesh.faces[mesh.cell_faces[cell][side]], shell.polygon);
    volume +=
        shell.turns[side] * dot(mean_of(shell.polygon) - apex, area_vector(shell.polygon)) / 3;
    reach = std::max(reach, extent_of(shell.polygon));
  }
  if (!(std::abs(volume) > std::max(least_volume * reach * reach * reach, 1e-90))) {
    draft.fail(draft.cell_text(cell) + " has no volume: it is flat, or its corners are listed in "
                                       "the wrong order; mesh that place again");
  }
  if (volume < 0) {
    std::ranges::for_each(shell.turns, [](int& turn) { turn = -turn; });
  }
  return shell.turns;
}

[[noreturn]] void refuse_face(const SolidDraft& draft, int face, std::array<int, 2> cells,
                              int cell) {
  if (cells[1] >= 0) {
    draft.fail(fmt::format("{} has three cells, {}, {} and {}, so two of them overlap; remove one",
                           draft.face_text(face), draft.numbers[cells[0]], draft.numbers[cells[1]],
                           draft.numbers[cell]));
  }
  draft.fail(
      fmt::format("cells {} and {} overlap, or one is inverted: they lie on the same side of "
                  "{}; untangle the mesh there",
                  draft.numbers[cells[0]], draft.numbers[cell], draft.face_text(face)));
}

} // namespace

void check_cells_are_closed(const SolidDraft& draft) {
  CellShell shell;
  for (int cell = 0; cell < draft.mesh.cell_count(); ++cell) {
    outward_turns(draft, cell, shell);
  }
}

void connect_faces(SolidDraft& draft) {
  SolidMesh& mesh = draft.mesh;
  IndexLists faces;
  std::vector<std::array<int, 2>> face_cells;
  std::vector<int> numbers(mesh.faces.size(), -1);
  std::vector<int> first_turns(mesh.faces.size());
  CellShell shell;
  for (int cell = 0; cell < mesh.cell_count(); ++cell) {
    const std::vector<int>& turns = outward_turns(draft, cell, shell);
    for (std::size_t side = 0; side < turns.size(); ++side) {
      const int face = mesh.cell_faces[cell][side];
      if (numbers[face] < 0) {
        numbers[face] = faces.add(mesh.faces[face]);
        if (turns[side] < 0) {
          std::reverse(faces.items.begin() + faces.start[numbers[face]] + 1, faces.items.end());
        }
        first_turns[face] = turns[side];
        face_cells.push_back({cell, -1});
      } else if (face_cells[numbers[face]][1] >= 0 || first_turns[face] == turns[side]) {
        refuse_face(draft, face, face_cells[numbers[face]], cell);
      } else {
        face_cells[numbers[face]][1] = cell;
      }
    }
  }
  for (const auto& [name, members] : mesh.boundaries) {
    draft.report(std::ranges::count_if(members, [&](int face) { return numbers[face] < 0; }),
                 "ignored", "polygon", "polygons",
                 " of boundary '" + name + "' that no cell has as a face");
  }
  IndexLists heirs;
  for (const int& number : numbers) {
    heirs.add({&number, number < 0 ? 0U : 1U});
  }
  replace_faces(mesh, std::move(faces), heirs);
  mesh.face_cells = std::move(face_cells);
  std::erase_if(mesh.boundaries, [](const auto& boundary) { return boundary.second.empty(); });
}

} // namespace thermovem
