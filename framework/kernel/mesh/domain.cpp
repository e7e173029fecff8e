#include "framework/kernel/mesh/domain.hpp"

#include "framework/support/disjoint_sets.hpp"
#include "framework/support/team.hpp"

#include <algorithm>
#include <iterator>
#include <utility>

namespace thermovem {
namespace {

/// The order keeps neighbours together, so a run of it is a compact piece of the mesh.
std::vector<int> equal_runs(std::span<const int> cell_order, int count) {
  std::vector<int> owners(cell_order.size());
  for (std::size_t place = 0; place < owners.size(); ++place) {
    owners[cell_order[place]] = static_cast<int>(place * count / owners.size());
  }
  return owners;
}

/// A mask of the cells that share a vertex with these.
std::vector<char> cells_touching(const AnyMesh& mesh, std::span<const int> cells) {
  DisjointSets same(mesh.vertex_count());
  for (const auto& [facet, image] : mesh.images()) {
    const std::span<const int> corners = mesh.corners_of(facet);
    for (std::size_t i = 0; i < corners.size(); ++i) {
      same.join(corners[i], mesh.corners_of(image)[corners.size() - 1 - i]);
    }
  }
  std::vector<char> is_touched(mesh.vertex_count());
  for (const int cell : cells) {
    for (const int vertex : mesh.vertices_of(cell)) {
      is_touched[same.find(vertex)] = 1;
    }
  }
  std::vector<char> mask(mesh.cell_count());
  for (int cell = 0; cell < mesh.cell_count(); ++cell) {
    for (const int vertex : mesh.vertices_of(cell)) {
      mask[cell] = std::max(mask[cell], is_touched[same.find(vertex)]);
    }
  }
  return mask;
}

} // namespace

Domain::Domain(const AnyMesh& on, std::vector<int> order, const Team& members, int thread_count,
               std::span<const std::span<const char>> regions)
    : mesh(on), team(members), threads(thread_count), cell_order(std::move(order)),
      owners(mesh.plane() != nullptr ? team.partition(*mesh.plane())
                                     : equal_runs(cell_order, team.size())),
      owns(on.cell_count()) {
  for (const int cell : cell_order) {
    if (owners[cell] == team.rank()) {
      owns[cell] = 1;
      own_cells.push_back(cell);
    }
  }
  holds = team.size() == 1 ? owns : cells_touching(mesh, own_cells);
  for (const std::span<const char> region : regions) {
    const auto first =
        std::ranges::find_if(cell_order, [&](int cell) { return region[cell] != 0; });
    if (first != cell_order.end()) {
      holds[*first] = 1;
    }
  }
  std::ranges::copy_if(cell_order, std::back_inserter(held_cells),
                       [&](int cell) { return holds[cell] != 0; });
}

Position position_from(const Team& team, int rank, Position own) {
  std::array coordinates{own.x, own.y, own.z};
  copy_from(team, rank, coordinates);
  return {coordinates[0], coordinates[1], coordinates[2]};
}

} // namespace thermovem
