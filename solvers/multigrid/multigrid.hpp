// Solves the coarse level of the two-level method roughly, at a cost in proportion to its size.
//
// Each field in turn takes a FieldCycle. A Polynomial in that sweep gains about one digit, and
// exact projections before and after it keep gradients from moving the fluid, and the answer free
// of divergence. The polynomial is fitted to a problem whose answer is known, and tried on what it
// gets wrong. If it fails that trial, so does the factorisation.
#pragma once

#include "solvers/two_level/level.hpp"

#include <thermovem/linear_solver.hpp>

namespace thermovem {

/// Whether hypre is there and can be used. The first call loads it.
bool has_multigrid();

/// For matrices on this coarse space, which has no whole cells, in one process. Its factorisations
/// are tunable, must be allowed an error, and may outlive it.
std::unique_ptr<LinearSolver> make_multigrid(const Discretisation& discretisation,
                                             const Numbering& numbering, const CoarseSpace& coarse);

} // namespace thermovem
