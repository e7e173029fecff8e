#include "simulation/room.hpp"

#include "framework/support/memory.hpp"
#include "solvers/linear/costs.hpp"
#include "spaces/layouts.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

namespace thermovem {
namespace {

/// The least that solving for one field takes, from the entries of its cells' matrices.
double solver_bytes(double cell_entries, double cells, int dimension) {
  // Nested dissection fills as log n in a plane. The constants fit runs of 4,096 to 262,144 cells.
  constexpr double distinct = 0.7; // Of the cells' entries.
  const double entries = distinct * cell_entries * std::max(1.0, 0.33 * std::log2(cells) - 1.7);
  // How a solid's coarse factors fill depends on its shape, and they are left for later.
  return dimension == 2 ? factor_bytes(entries, true)
                        : two_level_costs({cells, cell_entries}, {}).bytes;
}

} // namespace

void require_room(const AnyMesh& mesh, const Model& model, int order, const Team& team) {
  // For each cell, on average: its vertices, edges and faces, and its share of the mesh's.
  std::array<double, 3> own{};
  for (int cell = 0; cell < mesh.cell_count(); ++cell) {
    own[0] += static_cast<double>(mesh.vertices_of(cell).size()) / mesh.cell_count();
    own[1] += static_cast<double>(mesh.edges_of(cell).size()) / mesh.cell_count();
    own[2] += static_cast<double>(mesh.facets_of(cell).size()) / mesh.cell_count();
  }
  const std::array all{mesh.vertex_count(), mesh.edge_count(), mesh.facet_count()};
  double dofs = 0;
  double bytes = 0;
  for (const Field& field : model.fields()) {
    const auto cells =
        static_cast<double>(std::ranges::count(model.physics()[field.physics].active, 1));
    const DofLayout layout = dof_layout(kind_of(field), order, mesh.dimension());
    double on_sides = 0;
    for (int dim = 0; dim < mesh.dimension(); ++dim) {
      on_sides += layout.components * layout.nodes[dim] * own[dim];
      dofs += cells * layout.components * layout.nodes[dim] * all[dim] / mesh.cell_count();
    }
    dofs += cells * layout.moments;
    bytes += solver_bytes(cells * on_sides * on_sides, cells, mesh.dimension()) / team.size();
  }
  const std::string what =
      fmt::format("a case with {} cells at order {}", mesh.cell_count(), order);
  constexpr double vectors = 20;
  team.together(
      [&] { require_memory(bytes + vectors * dofs * sizeof(double) / team.size(), what); });
  if (dofs > 0.25 * std::numeric_limits<int>::max()) {
    throw InputError(what + " has more than 500 million degrees of freedom, which is the limit; "
                            "use fewer cells or a lower order");
  }
}

} // namespace thermovem
