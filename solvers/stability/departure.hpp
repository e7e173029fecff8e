// The way from an unstable steady state to the one that its growing disturbance leads to.
#pragma once

#include "solvers/group.hpp"

namespace thermovem {

/// Adds the disturbance to the state, and steps in pseudo-time until the group is steady again.
/// `growth_rate` is the highest of the state that is left. Returns the number of iterations.
/// Throws NotConverged if the group does not settle.
int depart(Group& group, std::span<const double> disturbance, double growth_rate,
           const Attempt& attempt);

} // namespace thermovem
