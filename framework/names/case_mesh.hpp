// The whole table [mesh] of a case: the source, the names, the axis and the periodic sides.
#pragma once

#include "framework/kernel/loader/loader.hpp"
#include "framework/kernel/mesh/shaped_mesh.hpp"
#include "framework/names/scope.hpp"

namespace thermovem {

/// Writes the table's defaults into the case, as load_mesh does.
AnyMesh mesh_of_case(Value& case_table, Scope& scope, Loader& loader,
                     const std::function<void(const std::string&)>& notice);

} // namespace thermovem
