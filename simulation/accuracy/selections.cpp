#include "simulation/accuracy/selections.hpp"

#include "framework/case/case_file.hpp"
#include "framework/names/selectors.hpp"
#include "framework/refine/refine.hpp"

#include <algorithm>

namespace thermovem {
namespace {

/// Marks the cells at the vertices where a region, or a boundary's part of the outline, ends.
void mark_border(const AnyMesh& mesh, const std::vector<int>& members, bool is_region,
                 std::span<char> marked) {
  constexpr char inside = 1;
  constexpr char outside = 2;
  std::vector<char> touched(mesh.vertex_count());
  for (int i = 0; i < (is_region ? mesh.cell_count() : mesh.facet_count()); ++i) {
    const bool is_member = std::ranges::binary_search(members, i);
    if (is_region || is_member || mesh.cells_of(i)[1] < 0) {
      for (const int vertex : is_region ? mesh.vertices_of(i) : mesh.corners_of(i)) {
        touched[vertex] |= is_member ? inside : outside;
      }
    }
  }
  for (int cell = 0; cell < mesh.cell_count(); ++cell) {
    for (const int vertex : mesh.vertices_of(cell)) {
      marked[cell] = touched[vertex] == (inside | outside) ? char{1} : marked[cell];
    }
  }
}

} // namespace

std::vector<std::string> conditions_across_cells(const MeshedCase& first) {
  const Value table = table_or_empty(first.case_table(), "mesh");
  const Value regions = table_or_empty(table, "regions");
  const Value boundaries = table_or_empty(table, "boundaries");
  if (regions.items.empty() && boundaries.items.empty()) {
    return {};
  }
  AnyMesh inherited = first.mesh();
  // This finds a condition that is off by a sixteenth of a cell, or by an eighth in a solid.
  for (int level = 0; level < (inherited.dimension() == 2 ? 3 : 2); ++level) {
    std::vector<char> marked(inherited.cell_count());
    for (const Value& entry : regions.items) {
      mark_border(inherited, inherited.regions().at(entry.name), true, marked);
    }
    for (const Value& entry : boundaries.items) {
      mark_border(inherited, inherited.boundaries().at(entry.name), false, marked);
    }
    inherited = refine(inherited, marked).mesh;
  }
  AnyMesh selected = inherited;
  Scope scope(table_or_empty(first.case_table(), "parameters"));
  scope.define_space(selected.dimension(), selected.radial(), table);
  try {
    name_parts(scope, table, selected);
  } catch (const InputError&) {
    return {}; // A condition that holds only at the first mesh's own points means just those.
  }

  std::vector<std::string> keys;
  for (const Value& entry : regions.items) {
    if (selected.regions().at(entry.name) != inherited.regions().at(entry.name)) {
      keys.push_back(entry.key);
    }
  }
  for (const Value& entry : boundaries.items) {
    // A loose condition for an inner curve may catch new facets beside it, which nobody meant.
    std::vector<int> facets = selected.boundaries().at(entry.name);
    const std::vector<int>& kept = inherited.boundaries().at(entry.name);
    std::erase_if(facets, [&](int facet) {
      return selected.cells_of(facet)[1] >= 0 && !std::ranges::binary_search(kept, facet);
    });
    if (facets != kept) {
      keys.push_back(entry.key);
    }
  }
  return keys;
}

} // namespace thermovem
