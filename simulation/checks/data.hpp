// `unresolved`: the case's data have a feature that is narrower than the cells, and that the
// equations cannot make up for.
#pragma once

#include "simulation/field_formulas.hpp"
#include "solvers/equations.hpp"

namespace thermovem {

/// Looks at the inputs of every physics, at the model's present time. The whole team calls it.
void check_data(const Equations& equations);

/// Looks at the initial state of a run in time. The whole team calls it.
void check_initial_data(const Equations& equations, const FieldFormulas& initial);

} // namespace thermovem
