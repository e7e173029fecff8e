// What the summary says of every solution, asked for or not.
#pragma once

#include "simulation/measures/snapshot.hpp"

namespace thermovem {

/// By physics, as the paper counts: the free degrees of freedom of the full spaces, and one for
/// each pressure level that is free.
Named<std::int64_t> count_unknowns(Equations& equations);

/// Of the nodal values of each scalar and of each component of a velocity.
Named<std::array<double, 2>> nodal_ranges(const Equations& equations);

/// The L2 norm of div u over that of grad u; the largest, if there are several velocities.
double relative_divergence(Snapshot& snapshot);

} // namespace thermovem
