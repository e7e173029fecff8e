#include "solvers/multigrid/field_cycle.hpp"

#include <algorithm>

namespace thermovem::multigrid {

FieldCycle::FieldCycle(const SparseMatrix& matrix, const FieldLayout& layout, int threads)
    : layout_(layout), threads_(threads), followers_(layout.following.transpose()) {
  const Rows fluxes = part_of(matrix, layout.fluxes, layout.fluxes);
  const Rows nodal_by_fluxes = part_of(matrix, layout.nodal, layout.fluxes);
  on_fluxes_ = part_of(matrix, layout.fluxes, layout.nodal) + Rows(fluxes * layout.following);
  on_nodal_ = nodal_by_fluxes + Rows(followers_ * fluxes);
  Rows nodal = part_of(matrix, layout.nodal, layout.nodal) +
               Rows(nodal_by_fluxes * layout.following) + Rows(followers_ * on_fluxes_);
  nodal.prune(
      [&](auto row, auto column, double) { return layout.axes[row] == layout.axes[column]; });
  for (int row = 0; row < nodal.rows(); ++row) {
    for (Rows::InnerIterator entry(nodal, row); entry; ++entry) {
      entry.valueRef() *= layout.signs[row] * layout.signs[entry.col()];
    }
  }
  nodal_diagonal_ = Vector(nodal.diagonal()).cwiseAbs();
  flux_diagonal_ = Vector(fluxes.diagonal()).cwiseAbs();
  flux_sweeps_ = Relaxation(fluxes, threads);
  cycle_ = VCycle(nodal, threads);
  if (!layout.multipliers.empty()) {
    projection_.emplace(layout, mobilities(), flux_diagonal_, threads);
  }
}

/// An unknown moves further if all are pushed than if it alone is. That ratio falls to about 1 at
/// walls, and is 1 throughout where inertia rules.
Vector FieldCycle::mobilities() const {
  const Vector ratios = cycle_(nodal_diagonal_).cwiseMax(1);
  const Vector volumes =
      Rows(layout_.following.cwiseProduct(layout_.normals).cwiseAbs().transpose()) *
      layout_.volumes;
  return ratios.cwiseProduct(volumes).cwiseQuotient(nodal_diagonal_);
}

FieldVector FieldCycle::gather(const Vector& all) const {
  const auto pick = [&](const Indices& list) {
    Vector part(list.size());
    std::ranges::transform(list, part.data(), [&](int unknown) { return all[unknown]; });
    return part;
  };
  return {pick(layout_.nodal), pick(layout_.fluxes), pick(layout_.multipliers)};
}

void FieldCycle::scatter(const FieldVector& own, Vector& all) const {
  const auto put = [&](const Vector& part, const Indices& list) {
    for (int place = 0; place < part.size(); ++place) {
      all[list[place]] = part[place];
    }
  };
  put(own.nodal, layout_.nodal);
  put(own.fluxes, layout_.fluxes);
  put(own.multipliers, layout_.multipliers);
}

Vector FieldCycle::cycle(const Vector& right) const {
  return layout_.signs.cwiseProduct(cycle_(layout_.signs.cwiseProduct(right)));
}

void FieldCycle::solve(const Vector& right, Vector& x) const {
  FieldVector force = gather(right);
  FieldVector answer;
  if (projection_) {
    answer.multipliers = projection_->remove_gradient(force, Projection::Effort::rough);
  }
  answer.fluxes = flux_sweeps_.forwards(force.fluxes);
  add_product(1, followers_, force.fluxes, force.nodal, threads_);
  add_product(-1, on_nodal_, answer.fluxes, force.nodal, threads_);
  answer.nodal = cycle(force.nodal);
  add_product(-1, on_fluxes_, answer.nodal, force.fluxes, threads_);
  flux_sweeps_.backwards(force.fluxes, answer.fluxes);
  add_product(1, layout_.following, answer.nodal, answer.fluxes, threads_);
  if (projection_) {
    projection_->set_inflows(force.multipliers, answer, Projection::Effort::rough);
  }
  scatter(answer, x);
}

void FieldCycle::remove_gradient(Vector& force, Vector& x) const {
  if (projection_) {
    FieldVector own = gather(force);
    scatter({{}, {}, projection_->remove_gradient(own, Projection::Effort::exact)}, x);
    scatter(own, force);
  }
}

void FieldCycle::constrain(const Vector& force, Vector& x) const {
  if (projection_) {
    FieldVector own = gather(x);
    projection_->set_inflows(gather(force).multipliers, own, Projection::Effort::exact);
    scatter(own, x);
  }
}

void FieldCycle::set_stiffnesses(Vector& stiffnesses) const {
  const Vector yields = layout_.inflows.cwiseAbs() * flux_diagonal_.cwiseInverse();
  scatter({nodal_diagonal_, flux_diagonal_, yields.cwiseInverse()}, stiffnesses);
}

double FieldCycle::contrast() const {
  const bool is_vector = std::ranges::any_of(layout_.axes, [](int axis) { return axis > 0; });
  return is_vector ? nodal_diagonal_.maxCoeff() / nodal_diagonal_.minCoeff() : 1;
}

} // namespace thermovem::multigrid
