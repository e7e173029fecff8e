#include "framework/assembly/footprint.hpp"

#include "framework/assembly/field_reader.hpp"
#include "framework/support/memory.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>

namespace thermovem {

double shape_bytes(const Spaces& spaces, int sides, Spaces::Needs needs) {
  const int order = spaces.order();
  const int pieces = (sides - 1) / 2;
  const double points = pieces * (order + 1) * (order + 1);
  double numbers = 100 + points * (3 + polynomial_count(order) * (needs.slopes ? 6 : 2));
  for (const int components : {1, dimension}) {
    if (components == 1 ? needs.scalar : needs.velocity) {
      const double dofs = components * sides * order + spaces.moment_count(components);
      numbers += dofs * (dofs + components * coefficients_per_component(order));
    }
  }
  return numbers * sizeof(double);
}

double factor_bytes(double entries, double cells, bool symmetric) {
  // Nested dissection fills as log n. The constants fit runs of 4,096 to 262,144 cells.
  const double lower_triangle = entries * std::max(1.0, 0.33 * std::log2(cells) - 1.7);
  return lower_triangle * (symmetric ? 10 : 20);
}

void require_room(const Mesh& mesh, const Model& model, const Spaces& spaces, const Team& team) {
  const double sides = static_cast<double>(mesh.cell_edges.size()) / mesh.cell_count();
  const int order = spaces.order();
  double dofs = 0;
  double bytes = 0;
  for (const Field& field : model.fields()) {
    const auto cells =
        static_cast<double>(std::ranges::count(model.physics()[field.physics].active, 1));
    if (!field.is_primary()) {
      dofs += cells * polynomial_count(order);
      continue;
    }
    const double cell_unknowns = field.components() * sides * order;
    dofs += cells * (0.5 * cell_unknowns + spaces.moment_count(field.components()));
    bytes += factor_bytes(0.7 * cells * cell_unknowns * cell_unknowns, cells, true) / team.size();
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
