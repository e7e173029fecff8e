// Fluid that enters where the case does not say what it brings. The whole team makes every call.
#pragma once

#include "framework/assembly/physics_terms.hpp"
#include "simulation/measures/snapshot.hpp"

namespace thermovem {

/// For each scalar that enters in earnest where nothing gives it a value: sentences that say where,
/// and what to add.
std::vector<std::string> describe_blind_inflows(Snapshot& snapshot, PhysicsTerms& terms);

/// The same for each flow that enters through a boundary that is meant for leaving.
std::vector<std::string> describe_backflows(Snapshot& snapshot);

/// `model`: a steady scalar that enters with no value. Throws NotConverged if the solution then has
/// no meaning at all.
void check_inflow(Snapshot& snapshot, PhysicsTerms& terms);

} // namespace thermovem
