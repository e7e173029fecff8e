// What can be refused by looking at one number of a source of polyhedra at a time.
#include "framework/repair/solid_draft.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace thermovem {
namespace {

/// What a kind of list may hold, and the words for it.
struct ListRule {
  std::string list, item, items;
  int least = 0, most = 0;
  std::ptrdiff_t available = 0;
};

void check_lists(const Provenance& provenance, const IndexLists& lists, const ListRule& rule) {
  if (lists.start.empty() || lists.start.front() != 0 || !std::ranges::is_sorted(lists.start) ||
      lists.start.back() != std::ssize(lists.items)) {
    provenance.fail("the lengths of the mesh's arrays do not match");
  }
  for (int list = 0; list < lists.size(); ++list) {
    if (std::ssize(lists[list]) < rule.least || std::ssize(lists[list]) > rule.most) {
      provenance.fail(fmt::format("{} {} has {} {}; it needs {} to {}", rule.list, list + 1,
                                  lists[list].size(), rule.items, rule.least, rule.most));
    }
    if (std::ranges::any_of(lists[list], [&](int i) { return i < 0 || i >= rule.available; })) {
      provenance.fail(fmt::format("{} {} has a {} index out of range: there are {} {}", rule.list,
                                  list + 1, rule.item, rule.available, rule.items));
    }
  }
}

} // namespace

void check_raw_data(const Provenance& provenance, const SolidMeshData& data) {
  const int cells = data.cell_faces.size();
  const std::ptrdiff_t vertices = std::ssize(data.vertices);
  if (cells <= 0) {
    provenance.fail("there are no 3D cells; mesh the volumes, and save them with the surfaces");
  }
  if (cells > max_mesh_cells || vertices > max_mesh_vertices) {
    provenance.fail(fmt::format("{} cells on {} vertices exceed the limits of {} and {}", cells,
                                vertices, max_mesh_cells, max_mesh_vertices));
  }
  check_lists(provenance, data.faces,
              {"face", "vertex", "vertices", 3, max_cell_corners, vertices});
  check_lists(provenance, data.cell_faces,
              {"cell", "face", "faces", 4, max_cell_faces, data.faces.size()});
  for (const auto& [name, polygons] : data.boundaries) {
    check_lists(
        provenance, polygons,
        {"boundary '" + name + "': face", "vertex", "vertices", 3, max_cell_corners, vertices});
  }
  for (const auto& [name, members] : data.regions) {
    if (std::ranges::any_of(members, [&](int cell) { return cell < 0 || cell >= cells; })) {
      provenance.fail("region '" + name + "' has a cell index out of range");
    }
  }
  for (std::ptrdiff_t vertex = 0; vertex < vertices; ++vertex) {
    for (const int axis : {0, 1, 2}) {
      check_coordinate(provenance, vertex, data.vertices[vertex][axis]);
    }
  }
}

} // namespace thermovem
