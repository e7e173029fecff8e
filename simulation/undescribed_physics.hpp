// What is assumed of a physics that has no Traits, as none had in version 0.1. Its results keep the
// names that they had there.
#pragma once

#include "framework/assembly/physics_terms.hpp"

namespace thermovem {

/// The inputs that are among its results even where they are uniform.
inline const std::vector<std::string> usually_shown{"viscosity"};

/// The integrands of a scalar's balance.
struct BalanceTerms {
  Expression released, stored; ///< In a unit volume.
  Expression carried;          ///< Out through a unit of the boundary.
};

/// What is left of its source without the scalar's gradient and rate counts as released, and the
/// part in the rate as stored. The part in the gradient is taken for c u . grad T, which gives what
/// the flow carries when T n stands for grad T.
BalanceTerms guess_balance_terms(Model& model, PhysicsTerms& terms, int field);

} // namespace thermovem
