// What enters, leaves, is released and is stored.
#pragma once

#include "framework/assembly/physics_terms.hpp"
#include "simulation/measures/snapshot.hpp"

namespace thermovem {

/// The balance of volume for each velocity, and of heat for each scalar.
Named<Named<double>> balances(Snapshot& snapshot, PhysicsTerms& terms);

} // namespace thermovem
