// What enters, leaves, is released and is stored.
#pragma once

#include "framework/assembly/physics_terms.hpp"
#include "simulation/measures/snapshot.hpp"
#include "simulation/undescribed_physics.hpp"

namespace thermovem {

BalanceTerms balance_terms(Equations& equations, PhysicsTerms& terms, int field);

/// The balance of volume for each velocity, and of heat for each scalar.
Named<Named<double>> balances(Snapshot& snapshot, PhysicsTerms& terms);

} // namespace thermovem
