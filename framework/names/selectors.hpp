// Formulas of the position that shape the mesh: [mesh.boundaries], [mesh.regions] and sizes.
#pragma once

#include "framework/names/scope.hpp"

namespace thermovem {

/// Adds the names of [mesh.boundaries] and [mesh.regions] to the mesh.
void name_parts(Scope& scope, const Value& mesh_table, AnyMesh& mesh);

/// A formula of the position and parameters, such as a mesh size. The result is for one thread at a
/// time.
std::function<double(Position)> function_of_position(Scope& scope, const Value& value);

} // namespace thermovem
