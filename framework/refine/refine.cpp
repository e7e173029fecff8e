#include "framework/refine/refine.hpp"

#include <algorithm>
#include <utility>

namespace thermovem {

Refined<AnyMesh> refine(const AnyMesh& mesh, std::span<const char> marked) {
  if (mesh.solid() != nullptr) {
    auto [solid, parents] = refine_polyhedra(*mesh.solid(), marked);
    return {std::move(solid), std::move(parents)};
  }
  auto [plane, parents] = refine_polygons(*mesh.plane(), marked);
  return {std::move(plane), std::move(parents)};
}

void balance(const AnyMesh& mesh, std::span<const int> levels, std::span<char> marked) {
  std::vector<int> waiting;
  for (int cell = 0; cell < mesh.cell_count(); ++cell) {
    if (marked[cell] != 0) {
      waiting.push_back(cell);
    }
  }
  while (!waiting.empty()) {
    const int cell = waiting.back();
    waiting.pop_back();
    for (const int facet : mesh.facets_of(cell)) {
      const auto image = mesh.images().find(facet);
      for (const int other : mesh.cells_of(image == mesh.images().end() ? facet : image->second)) {
        if (other >= 0 && levels[other] < levels[cell] && std::exchange(marked[other], 1) == 0) {
          waiting.push_back(other);
        }
      }
    }
  }
}

std::vector<char> too_small_to_split(const AnyMesh& mesh) {
  // Boundary data are read 1e-7 of an edge from its end, which must be another number than the end.
  constexpr double smallest_share = 2e-8;
  double reach = 0;
  for (int vertex = 0; vertex < mesh.vertex_count(); ++vertex) {
    reach = std::max(reach, length(mesh.vertex(vertex)));
  }
  std::vector<char> small(mesh.cell_count());
  for (int cell = 0; cell < mesh.cell_count(); ++cell) {
    const Position first = mesh.vertex(mesh.vertices_of(cell)[0]);
    small[cell] = static_cast<char>(std::ranges::all_of(mesh.vertices_of(cell), [&](int vertex) {
      return length(mesh.vertex(vertex) - first) < smallest_share * reach;
    }));
  }
  return small;
}

Parts inherit(const Parts& parts, std::span<const int> origins, int count) {
  Parts inherited;
  for (const auto& [name, members] : parts) {
    std::vector<char> is_member(count);
    for (const int member : members) {
      is_member[member] = 1;
    }
    std::vector<int>& pieces = inherited[name];
    for (int piece = 0; piece < std::ssize(origins); ++piece) {
      if (origins[piece] >= 0 && is_member[origins[piece]] != 0) {
        pieces.push_back(piece);
      }
    }
  }
  return inherited;
}

} // namespace thermovem
