#include "spaces/flow/pressure_space.hpp"

#include <algorithm>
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
  }
  for (const auto [cell, index] : tree.links()) {
    if (const int piece = tree.closed_piece_of(cell); piece >= 0) {
      volumes[piece] += geometry().volume(cell);
      integrals[piece] += geometry().volume(cell) * values[dofs().first_moment(cell)];
    }
  }
  discretisation().team().sum(integrals);
  discretisation().team().sum(volumes);
  for (const int cell : discretisation().domain().held_cells) {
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
  const std::vector<int>& cells = discretisation().domain().held_cells;
  subspace.shared_count = static_cast<int>(
      std::ranges::count_if(cells, [&](int cell) { return tree.link_of(cell).index >= 0; }));
  subspace.count = subspace.shared_count;
  int means = 0;
  for (const int cell : cells) {
    if (dofs().has_cell(cell)) {
      if (tree.link_of(cell).index >= 0) {
        subspace.terms.push_back({means++, 1});
        subspace.marks.push_back(subspace.rows());
      }
      subspace.end_row();
      add_plain_rows(subspace, dofs().moments() - 1, with_multiplier);
    }
  }
  return subspace;
}

void PressureSpace::recover(std::span<const double> residual, std::span<double> values) const {
  const FacetFlux& flux = velocity_.flux();
  const FluxTree& tree = velocity_.tree();
  std::vector<double> means;
  for (const Side link : tree.links()) {
    // Tested with a unit flux through the side, the pressure term is the jump of the means.
    means.push_back(link.index >= 0 ? flux.work_on_unit_flow(link, residual) : 0);
  }
  tree.forest().sum_from_roots(means);
  for (const Side link : tree.links()) {
    double* pressure = &values[dofs().first_moment(link.cell)];
    pressure[0] += means[tree.place_of(link.cell)];
    for (int a = 1; a < dofs().moments(); ++a) {
      pressure[a] += residual[velocity_.first_divergence_moment(link.cell) + a - 1] *
                     geometry().width(link.cell) / geometry().volume(link.cell);
    }
  }
  spread(values);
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
  discretisation().team().sum(sums);
  discretisation().team().sum(volumes);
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
  halo().spread(change);
  for (int i = 0; i < std::ssize(change); ++i) {
    gradient[dofs().first() + i] -= change[i];
  }
}

void PressureSpace::recover_transposed(std::span<const double> gradient,
                                       std::span<double> by_residual) const {
  std::vector<double> levelled(gradient.begin(), gradient.end());
  fix_gauge_transposed(levelled);
  // A cell's mean passes on to all the cells that hang from it.
  const FluxTree& tree = velocity_.tree();
  std::vector<double> beyond;
  for (const Side link : tree.links()) {
    beyond.push_back(levelled[dofs().first_moment(link.cell)]);
  }
  tree.forest().sum_from_leaves(beyond);
  velocity_.add_up(by_residual, [&](std::span<double> terms) {
    for (const Side link : tree.links()) {
      const double* own = &levelled[dofs().first_moment(link.cell)];
      for (int a = 1; a < dofs().moments(); ++a) {
        terms[velocity_.first_divergence_moment(link.cell) + a - 1] +=
            own[a] * geometry().width(link.cell) / geometry().volume(link.cell);
      }
      if (link.index >= 0) {
        velocity_.flux().add_outflow(link, beyond[tree.place_of(link.cell)], terms);
      }
    }
  });
}

} // namespace thermovem
