// What a run that has not converged tells its user: the likely cause, and what could help.
#pragma once

#include "framework/assembly/physics_terms.hpp"
#include "simulation/controls.hpp"

namespace thermovem {

/// Sentences to follow the failure's own, each after its full stop; none if that says it all.
/// The problem is as its last solve left it. The whole team calls this.
std::string advice(Problem& problem, PhysicsTerms& terms, const Controls& controls,
                   const Settings& solver);

} // namespace thermovem
