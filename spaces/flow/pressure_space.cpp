#include "spaces/flow/pressure_space.hpp"

#include <cmath>

namespace thermovem {

int PressureSpace::free_count() const {
  return FieldSpace::free_count() + velocity_.tree().closed_piece_count();
}

void PressureSpace::impose(std::span<double> values) const {
  const FluxTree& tree = velocity_.tree();
  std::vector<double> integrals(tree.closed_piece_count());
  std::vector<double> volumes(tree.closed_piece_count());
  // Round an axis the linear polynomials have a mean too, which only a cell's owner knows.
  if (discretisation().mesh().radial() && dofs().moments() > 1) {
    for (const int cell : discretisation().domain().own_cells) {
      if (const int piece = tree.closed_piece_of(cell); piece >= 0) {
        const Matrix means = weighted_products(discretisation().shape(cell), 1, 1 + plane_axes);
        for (int a = 1; a <= plane_axes; ++a) {
          integrals[piece] += means[0][a] * values[dofs().first_moment(cell) + a];
        }
      }
    }
    discretisation().team().sum(integrals);
  }
  for (const auto [cell, index] : tree.links()) {
    if (const int piece = tree.closed_piece_of(cell); piece >= 0) {
      volumes[piece] += geometry().volume(cell);
      integrals[piece] += geometry().volume(cell) * values[dofs().first_moment(cell)];
    }
  }
  for (const auto [cell, index] : tree.links()) {
    if (const int piece = tree.closed_piece_of(cell); piece >= 0) {
      values[dofs().first_moment(cell)] -= integrals[piece] / volumes[piece];
    }
  }
}

Subspace PressureSpace::basis(bool with_multiplier) const {
  const FluxTree& tree = velocity_.tree();
  Subspace subspace;
  subspace.field = index();
  subspace.is_multiplier = true;
  subspace.shared_count = static_cast<int>(tree.links().size()) - tree.closed_piece_count();
  subspace.count = subspace.shared_count;
  int means = 0;
  for (const int cell : discretisation().domain().cell_order) {
    if (dofs().has_cell(cell)) {
      if (tree.link_of(cell).index >= 0) {
        subspace.terms.push_back({means++, 1});
      }
      subspace.end_row();
      add_plain_rows(subspace, dofs().moments() - 1, with_multiplier);
    }
  }
  return subspace;
}

void PressureSpace::recover(std::span<const double> residual, std::span<double> values) const {
  const FacetFlux& flux = velocity_.flux();
  std::vector<double> means(topology().cell_count());
  for (const Side link : velocity_.tree().links()) {
    if (link.index >= 0) {
      // Tested with a unit flux through the side, the pressure term is the jump of the means.
      const int parent = topology().opposite(link).cell;
      means[link.cell] = (parent >= 0 ? means[parent] : 0) + flux.work_on_unit_flow(link, residual);
    }
    double* pressure = &values[dofs().first_moment(link.cell)];
    pressure[0] += means[link.cell];
    for (int a = 1; a < dofs().moments(); ++a) {
      pressure[a] += residual[velocity_.first_divergence_moment(link.cell) + a - 1] *
                     geometry().width(link.cell) / geometry().volume(link.cell);
    }
  }
  impose(values);
}

void PressureSpace::fix_gauge_transposed(std::span<double> gradient) const {
  const FluxTree& tree = velocity_.tree();
  std::vector<double> sums(tree.closed_piece_count());
  std::vector<double> volumes(tree.closed_piece_count());
  for (const auto [cell, index] : tree.links()) {
    if (const int piece = tree.closed_piece_of(cell); piece >= 0) {
      volumes[piece] += geometry().volume(cell);
      sums[piece] += gradient[dofs().first_moment(cell)];
    }
  }
  if (sums.empty()) {
    return;
  }
  std::vector<double> change(dofs().end() - dofs().first());
  for (const int cell : discretisation().domain().own_cells) {
    const int piece = dofs().has_cell(cell) ? tree.closed_piece_of(cell) : -1;
    if (piece < 0) {
      continue;
    }
    double* own = &change[dofs().first_moment(cell) - dofs().first()];
    own[0] = sums[piece] / volumes[piece] * geometry().volume(cell);
    if (discretisation().mesh().radial() && dofs().moments() > 1) {
      const Matrix means = weighted_products(discretisation().shape(cell), 1, 1 + plane_axes);
      for (int a = 1; a <= plane_axes; ++a) {
        own[a] = sums[piece] / volumes[piece] * means[0][a];
      }
    }
  }
  discretisation().team().sum(change);
  for (int i = 0; i < std::ssize(change); ++i) {
    gradient[dofs().first() + i] -= change[i];
  }
}

void PressureSpace::recover_transposed(std::span<const double> gradient,
                                       std::span<double> by_residual) const {
  std::vector<double> levelled(gradient.begin(), gradient.end());
  fix_gauge_transposed(levelled);
  // A cell's mean passes on to all the cells that hang from it.
  std::vector<double> beyond(topology().cell_count());
  const std::vector<Side>& links = velocity_.tree().links();
  for (auto link = links.rbegin(); link != links.rend(); ++link) {
    const double* own = &levelled[dofs().first_moment(link->cell)];
    for (int a = 1; a < dofs().moments(); ++a) {
      by_residual[velocity_.first_divergence_moment(link->cell) + a - 1] +=
          own[a] * geometry().width(link->cell) / geometry().volume(link->cell);
    }
    if (link->index >= 0) {
      velocity_.flux().add_outflow(*link, own[0] + beyond[link->cell], by_residual);
      if (const int parent = topology().opposite(*link).cell; parent >= 0) {
        beyond[parent] += own[0] + beyond[link->cell];
      }
    }
  }
}

} // namespace thermovem
