// Compares the derivatives that the plugins give with central differences.
#pragma once

#include "solvers/equations.hpp"

namespace thermovem {

/// Each law by each field, then each physics' field by each field, near the present state.
std::vector<JacobianCheck> check_jacobian(Equations& equations);

} // namespace thermovem
