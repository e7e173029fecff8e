// Turns a plane mesh into layers of prisms along z.
#pragma once

#include "framework/kernel/mesh/any_mesh.hpp"
#include "framework/repair/draft.hpp"

namespace thermovem {

/// `table` is the case's `mesh.extrude`. Boundaries and regions keep their names.
ShapedSolid extrude(const ShapedMesh& plane, const Value& table,
                    const Settings::Evaluator& evaluator, const Notice& notice);

} // namespace thermovem
