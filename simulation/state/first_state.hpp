// The state that a run starts from, and the refusal of cases that have no single solution.
#pragma once

#include "simulation/field_formulas.hpp"
#include "solvers/equations.hpp"

namespace thermovem {

/// The boundary key by which a physics takes the value of a scalar where fluid enters.
inline constexpr const char* inflow_key = "inflow_temperature";

/// The mean of those values, if the scalar has any. The whole team calls it.
std::optional<double> inflow_level(const Equations& equations, int field);

/// Interpolates [initial]. Other fields start at zero, but in a steady case a scalar starts at the
/// level of what flows in, or else of its boundary data, so that laws in kelvin are in range.
void set_first_state(Equations& equations, const FieldFormulas& initial, bool steady);

/// At the first state: refuses a scalar whose level nothing fixes, a rigid motion that the loads
/// drive, a net flow into a closed domain, and inputs that are out of range.
void require_well_posed(Equations& equations, bool steady);

/// The residual of a scalar's equation, summed over a piece of the mesh, when the scalar has this
/// uniform level. Nothing if some input is then out of range.
std::optional<double> net_residual(Equations& equations, int field, double level,
                                   std::span<const char> cells);

} // namespace thermovem
