// Refuses a case that is too large, before any work is done on it.
#pragma once

#include "framework/kernel/graph/model.hpp"

namespace thermovem {

/// From counts alone. What passes may still be refused later, when its needs are known better.
void require_room(const AnyMesh& mesh, const Model& model, int order, const Team& team);

} // namespace thermovem
