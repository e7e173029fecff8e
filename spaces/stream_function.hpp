// The stream function of a divergence-free velocity: u = (d psi/dy, -d psi/dx).
#pragma once

#include "framework/assembly/discretisation.hpp"

namespace thermovem {

/// Sets it in own cells as a polynomial of degree k. It is zero at the lowest vertex of each piece.
/// `values` has the length of a state with its stream functions.
void compute_stream_function(const Discretisation& discretisation, int velocity,
                             std::span<double> values);

} // namespace thermovem
