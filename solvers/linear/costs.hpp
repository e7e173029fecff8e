// Estimates of the time and memory that the two ways of solving a system take. They come from
// counts alone and never from a clock, so that a run makes the same choices every time.
#pragma once

#include "solvers/linear/cell_tree.hpp"

#include <thermovem/team.hpp>

namespace thermovem {

/// The times are in nanoseconds of one core, but only their ratios matter.
struct Costs {
  double setup = 0;     ///< Assembling and factorising.
  double iteration = 0; ///< One of GMRES, with its product with the Jacobian.
  double bytes = 0;
};

/// A team must make its choices as one, so it goes by its most burdened member.
Costs largest_in(const Team& team, Costs own);

/// Of factors with this many entries in one triangle.
double factor_bytes(double entries, bool symmetric);

struct CellCounts {
  double cells = 0;
  double entries = 0; ///< Of all their matrices, after condensation.
};

Costs direct_costs(CellCounts counts, CellTree::Fill fill);
Costs two_level_costs(CellCounts counts, CellTree::Fill coarse);
/// With multigrid on the coarse level, whose cells' matrices have this many entries.
Costs multigrid_costs(CellCounts counts, double coarse_entries);

} // namespace thermovem
