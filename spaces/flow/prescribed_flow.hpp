// The flow through the sides on which the velocity is prescribed.
#pragma once

#include "spaces/flow/velocity_space.hpp"

namespace thermovem {

/// Interpolated data leak, and so does a wall next to a moving lid. This changes the nodal values
/// so that each side has the flow of its data. It refuses a net flow into a closed piece.
void give_prescribed_flows(const VelocitySpace& space, const State& state,
                           std::span<double> values);

} // namespace thermovem
