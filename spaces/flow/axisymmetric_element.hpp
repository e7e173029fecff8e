// The velocity's element on a cell that turns round an axis.
//
// The space and its projections stay those of the plane, and the constraint becomes
// div(r u) = r div u + u_r = 0. The divergence moments give way to the moments of that, over the
// cell's mean radius. So they vanish as they do in the plane, and the solvers see no difference.
#pragma once

#include "spaces/layouts.hpp"

namespace thermovem {

/// The shape's rule must be tabulated, and weighted by the depth.
void revolve_velocity_element(Shape& shape, int order);

} // namespace thermovem
