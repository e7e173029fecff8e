// Lets a coupling that knows nothing of teams run in one.
#pragma once

#include "framework/assembly/discretisation.hpp"

namespace thermovem {

/// Has the coupling solve a system whose vectors are this process's parts. Unless it is a
/// DistributedCoupling, it sees them whole. The whole team calls it.
void run_coupling(const Coupling& coupling, CoupledSystem& system,
                  const Discretisation& discretisation);

} // namespace thermovem
