// A basis for the changes of a plane velocity that keep its boundary conditions.
#pragma once

#include "spaces/flow/velocity_space.hpp"

namespace thermovem {

/// The rows of the nodes. The unknowns are the velocity at each vertex, those of each EdgeBasis,
/// and the fluxes: BalancedFluxes if `balanced`, and otherwise each edge's mean normal velocity.
Subspace nodal_velocity_basis(const VelocitySpace& space, bool balanced);

} // namespace thermovem
