// A linear solver's factors, for a matrix and vectors of which each member of a team holds a part.
#pragma once

#include "framework/kernel/dofs/halo.hpp"

namespace thermovem {

/// The matrix is the sum of the members', each in the unknowns that it holds. An answer replaces
/// the right-hand side, ghosts included. In a team of one they are just the solver's own factors.
/// The whole team calls it, and the halo must outlive them.
std::unique_ptr<Factorisation> make_team_factors(const LinearSolver& solver, const Halo& halo);

} // namespace thermovem
