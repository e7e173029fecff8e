#include "solvers/two_level/coarse_choice.hpp"

#include "framework/support/team.hpp"

#include <array>
#include <cmath>
#include <vector>

namespace thermovem {
namespace {

struct Enrichment {
  double least_elongation;
  double affordable_iterations; ///< What the cycle's setup may then cost.
};
/// Cells three times as long as wide cost up to three times the iterations. At six times the cycle
/// may stall, and the direct solver would cost more than any coarse space.
constexpr std::array enrichments{Enrichment{5.5, 80}, Enrichment{20, INFINITY}};

/// From the second moments of the cell's vertices: the square of their trace, over their second
/// invariant. It is 3 for a cube and 4 for a thin plate. For a bar that is r times as long as it is
/// wide, it is (r^2 + 2)^2 / (2 r^2 + 1).
double elongation(const AnyMesh& mesh, int cell) {
  const std::span<const int> vertices = mesh.vertices_of(cell);
  Position centre{};
  for (const int vertex : vertices) {
    centre = centre + (1.0 / static_cast<double>(vertices.size())) * mesh.vertex(vertex);
  }
  double trace = 0;
  double squares = 0;
  for (const int one : vertices) {
    const Position arm = mesh.vertex(one) - centre;
    trace += dot(arm, arm);
    for (const int other : vertices) {
      squares += std::pow(dot(arm, mesh.vertex(other) - centre), 2);
    }
  }
  return 2 * trace * trace / (trace * trace - squares);
}

} // namespace

std::optional<CoarseSpace> enriched_coarse_space(const CondensedSystem& system,
                                                 std::span<const CoarseLevel> levels,
                                                 std::span<const int> hard_cells,
                                                 const AnyMesh& mesh, const CellTree& tree) {
  const Team& team = system.numbering().halo().team();
  for (const auto [least_elongation, affordable_iterations] : enrichments) {
    std::vector<int> long_cells(hard_cells.begin(), hard_cells.end());
    for (int cell = 0; cell < mesh.cell_count(); ++cell) {
      if (elongation(mesh, cell) > least_elongation) {
        long_cells.push_back(cell);
      }
    }
    if (!on_any(team, !long_cells.empty())) {
      break;
    }
    CoarseSpace coarse(system.numbering(), levels, long_cells, tree);
    if (const Costs costs = largest_in(team, two_level_costs(system.counts(), coarse.fill));
        costs.setup < affordable_iterations * costs.iteration &&
        all_have_memory(team, costs.bytes)) {
      return coarse;
    }
  }
  return std::nullopt;
}

} // namespace thermovem
