#include "simulation/room.hpp"

#include "framework/support/memory.hpp"
#include "solvers/linear/footprint.hpp"
#include "spaces/layouts.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>

namespace thermovem {

void require_room(const Mesh& mesh, const Model& model, int order, const Team& team) {
  const double sides = static_cast<double>(mesh.cell_edges.size()) / mesh.cell_count();
  double dofs = 0;
  double bytes = 0;
  for (const Field& field : model.fields()) {
    const auto cells =
        static_cast<double>(std::ranges::count(model.physics()[field.physics].active, 1));
    const DofLayout layout = dof_layout(kind_of(field), order);
    const double on_sides = layout.components * sides * (layout.nodes[0] + layout.nodes[1]);
    dofs += cells * (0.5 * on_sides + layout.moments); // Each side has two cells.
    constexpr double distinct = 0.7;                   // Of the entries of the cells' matrices.
    bytes += factor_bytes(distinct * cells * on_sides * on_sides, cells, true) / team.size();
  }
  const std::string what =
      fmt::format("a case with {} cells at order {}", mesh.cell_count(), order);
  constexpr double vectors = 20;
  team.together([&] { require_memory(bytes + vectors * dofs * sizeof(double), what); });
  if (dofs > 0.25 * std::numeric_limits<int>::max()) {
    throw InputError(what + " has more than 500 million degrees of freedom, which is the limit; "
                            "use fewer cells or a lower order");
  }
}

} // namespace thermovem
