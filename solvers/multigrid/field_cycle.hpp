// A rough inverse of one field's block of the coarse matrix.
//
// A velocity is a field of order 1, plus what its fluxes have beyond that. The former takes a
// V-cycle, component by component, and the latter a sweep before and after. All this stands between
// two projections, which take care of the multipliers. A scalar has only the V-cycle.
#pragma once

#include "solvers/multigrid/projection.hpp"

#include <optional>

namespace thermovem::multigrid {

class FieldCycle {
public:
  /// The layout must outlive it. Throws Unsuitable.
  FieldCycle(const SparseMatrix& matrix, const FieldLayout& layout, int threads);

  /// Sets the field's entries of x.
  void solve(const Vector& right, Vector& x) const;
  /// These two are exact, and do nothing to a field without multipliers. The first moves a gradient
  /// from the force into the multipliers of x. The second makes x meet the force's constraints.
  void remove_gradient(Vector& force, Vector& x) const;
  void constrain(const Vector& force, Vector& x) const;

  /// Sets the field's entries to about the force that moves each unknown by 1, if no other moves.
  void set_stiffnesses(Vector& stiffnesses) const;
  /// The largest over the least of those at the vertices of a vector field; 1 for a scalar.
  [[nodiscard]] double contrast() const;

private:
  [[nodiscard]] FieldVector gather(const Vector& all) const;
  void scatter(const FieldVector& own, Vector& all) const;
  [[nodiscard]] Vector cycle(const Vector& right) const;
  [[nodiscard]] Vector mobilities() const;

  const FieldLayout& layout_;
  int threads_;
  Rows followers_;            ///< The transpose of the layout's `following`.
  Rows on_fluxes_, on_nodal_; ///< How the two parts act on each other.
  Vector nodal_diagonal_, flux_diagonal_;
  Relaxation flux_sweeps_;
  VCycle cycle_;
  std::optional<Projection> projection_;
};

} // namespace thermovem::multigrid
