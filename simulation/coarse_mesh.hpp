// A large nonlinear case is solved on a coarser mesh first, which is known as grid sequencing.
#pragma once

#include "simulation/meshed_case.hpp"

namespace thermovem {

/// Leaves a coarser mesh's solution in the state, if such a mesh can be generated, is worth it, and
/// has a solution. Otherwise the state stays as it is. The whole team calls it.
Start guess_from_coarser_mesh(MeshedCase& fine);

} // namespace thermovem
