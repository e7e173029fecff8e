// Splits a gradient off a force, or the divergence off a velocity, by Darcy's law between the
// cells.
//
// That is a Poisson equation with one unknown for each cell. Its flow is smooth, because the
// vertices follow the fluxes, and because the mobility falls to zero at walls.
#pragma once

#include "solvers/multigrid/layout.hpp"
#include "solvers/multigrid/v_cycle.hpp"

namespace thermovem::multigrid {

/// The entries of one field, in the order of its layout.
struct FieldVector {
  Vector nodal, fluxes, multipliers;
};

class Projection {
public:
  enum class Effort { rough, exact };

  /// `mobilities` has for each nodal unknown the velocity that a unit force on each volume gives,
  /// and `stiffnesses` the diagonal entry of each flux.
  Projection(const FieldLayout& layout, const Vector& mobilities, const Vector& stiffnesses,
             int threads);

  /// Takes a gradient out of the force, and returns the multipliers whose gradient that is.
  [[nodiscard]] Vector remove_gradient(FieldVector& force, Effort effort) const;
  /// Changes the velocity so that these flow into the cells.
  void set_inflows(const Vector& inflows, FieldVector& velocity, Effort effort) const;

private:
  [[nodiscard]] Vector potential(Vector sources, Effort effort) const;

  int threads_;
  Rows inflows_, gradient_;    ///< Each is the other's transpose, like the next two.
  Rows to_nodal_, from_nodal_; ///< The velocities at the vertices that fit the fluxes best.
  Vector conductances_;        ///< Of each flux.
  Rows poisson_;
  VCycle cycle_;
};

} // namespace thermovem::multigrid
