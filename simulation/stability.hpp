// What a run does about the stability of its steady state: `solver.stability`.
#pragma once

#include "framework/assembly/physics_terms.hpp"
#include "simulation/controls.hpp"

namespace thermovem {

/// The problem must have just been solved. Leaves an unstable state of rest for the motion that
/// grows from it, and warns if the final state is unstable. Returns Solution::stability().
Named<double> settle_stability(Problem& problem, PhysicsTerms& terms, const Controls& controls);

} // namespace thermovem
