// What each unknown of the coarse level is, which its matrix alone does not tell.
#pragma once

#include "solvers/multigrid/rows.hpp"
#include "solvers/two_level/level.hpp"

namespace thermovem::multigrid {

/// The unknowns of one field. The matrices number them by their places in the three sorted lists.
struct FieldLayout {
  Indices nodal, fluxes, multipliers;

  // For each nodal unknown:
  Indices vertices; ///< A number that it shares with the others of its vertex.
  Indices axes;     ///< The component that it mostly moves, which is negated by
  Vector signs;     ///< a sign of -1.

  Rows normals;   ///< For each flux: its face's normal, along the unknowns of the corners.
  Rows following; ///< The fluxes that a field of order 1 has, from its nodal unknowns.
  Rows inflows;   ///< The net flow into each multiplier's cell, from the fluxes.
  Vector volumes; ///< For each flux: its face's area, times the distance between its cells.
};

/// The coarse space must have no whole cells.
std::vector<FieldLayout> lay_out(const Discretisation& discretisation, const Numbering& numbering,
                                 const CoarseSpace& coarse);

} // namespace thermovem::multigrid
