// Whether a fluid is at rest. The whole team makes every call.
#pragma once

#include "framework/assembly/physics_terms.hpp"
#include "simulation/measures/snapshot.hpp"

namespace thermovem {

/// Whether these physics hold a flow that their other fields could drive, but that is too slow to
/// carry any of them. It is then at rest, but for round-off or the error of the discretisation.
bool is_poised_at_rest(Equations& equations, PhysicsTerms& terms, std::span<const int> physics);

/// The names of the output fields that show only a velocity that is round-off.
std::vector<std::string> round_off_fields(Snapshot& snapshot, PhysicsTerms& terms);

} // namespace thermovem
