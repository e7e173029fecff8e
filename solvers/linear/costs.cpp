#include "solvers/linear/costs.hpp"

#include <array>

namespace thermovem {
namespace {

/// For each cell, in a product with the Jacobian. The physics at its points takes most of it.
constexpr double cell_time = 5000;
// For each entry of the cells' matrices.
constexpr double product_time = 1.2;
constexpr double assembly_time = 20;
constexpr double sparse_matrix_time = 45, sparse_matrix_bytes = 22;
constexpr double smoother_setup_time = 15, smoothing_time = 1.2, smoother_bytes = 8;
// For each operation of a factorisation, and each entry of one factor, in double precision.
constexpr double operation_time = 0.03;
constexpr double substitution_time = 1.6;
// For each entry of the cells' matrices on the coarse level. The times lie between those on
// hexahedra and on tetrahedra, so multigrid takes over at about ten thousand hexahedra.
constexpr double multigrid_setup_time = 50, multigrid_time = 5, multigrid_bytes = 35;

} // namespace

Costs largest_in(const Team& team, Costs own) {
  std::array all{own.setup, own.iteration, own.bytes};
  team.max(all);
  return {all[0], all[1], all[2]};
}

double factor_bytes(double entries, bool symmetric) { return entries * (symmetric ? 10 : 20); }

Costs direct_costs(CellCounts counts, CellTree::Fill fill) {
  return {(assembly_time + sparse_matrix_time) * counts.entries + operation_time * fill.operations,
          cell_time * counts.cells + product_time * counts.entries +
              substitution_time * fill.entries,
          sparse_matrix_bytes * counts.entries + factor_bytes(fill.entries, false)};
}

/// The coarse factors are in single precision.
Costs two_level_costs(CellCounts counts, CellTree::Fill coarse) {
  return {(assembly_time + smoother_setup_time) * counts.entries +
              operation_time * coarse.operations / 2,
          cell_time * counts.cells + (product_time + smoothing_time) * counts.entries +
              substitution_time * coarse.entries / 2,
          smoother_bytes * counts.entries + factor_bytes(coarse.entries, false) / 2};
}

Costs multigrid_costs(CellCounts counts, double coarse_entries) {
  const Costs fine = two_level_costs(counts, {});
  return {fine.setup + multigrid_setup_time * coarse_entries,
          fine.iteration + multigrid_time * coarse_entries,
          fine.bytes + multigrid_bytes * coarse_entries};
}

} // namespace thermovem
