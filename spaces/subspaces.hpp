// Bases for the changes of a field that keep its constraints.
#pragma once

#include "framework/kernel/dofs/subspace.hpp"
#include "spaces/flux_tree.hpp"

namespace thermovem {

Subspace scalar_subspace(const Discretisation& discretisation, const Constraints& constraints);

/// The velocities that are divergence-free. The unknowns are a stream function and the velocity at
/// each vertex, the tangential and all but one of the normal values on each edge, and the
/// rotational moments. There is none if flow can leave through a hole, round which the stream
/// function would have no single value.
std::optional<Subspace> divergence_free_subspace(const Discretisation& discretisation,
                                                 const Constraints& constraints,
                                                 const FluxTree& tree);

/// The velocity and the pressure of the saddle-point system. When the unknowns inside cells have
/// been eliminated, it is the reduced system: nodal velocities and a mean pressure for each cell.
std::array<Subspace, 2> saddle_point_subspaces(const Discretisation& discretisation,
                                               const Constraints& constraints,
                                               const FluxTree& tree);

} // namespace thermovem
