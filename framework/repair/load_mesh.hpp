// From the [mesh] table of a case to a checked mesh.
#pragma once

#include "framework/kernel/loader/loader.hpp"

#include <thermovem/mesh_source.hpp>

namespace thermovem {

/// Reads the file or runs the generator, repairs what can be repaired and refuses the rest. The
/// keys `boundaries` and `regions` are left to Model::name_parts. On return `table` has its
/// defaults filled in and an absolute `file`. `formulas` serves generators that take a size
/// formula; without it they accept only what `evaluator` does. `physics` is the case's table of
/// that name: a curve between separate parts is a slit if it has a condition for each side.
Mesh load_mesh(Value& table, Loader& loader, const Settings::Evaluator& evaluator,
               const std::function<void(const std::string&)>& notice,
               const PositionFormulas& formulas = {}, const Value& physics = {});

} // namespace thermovem
