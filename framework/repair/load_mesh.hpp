// From the [mesh] table of a case to a checked mesh.
#pragma once

#include "framework/kernel/loader/loader.hpp"
#include "framework/kernel/mesh/any_mesh.hpp"

#include <thermovem/solid_source.hpp>

namespace thermovem {

/// Reads the file or runs the generator, repairs what can be repaired and refuses the rest. The
/// keys for names, the axis and periodic sides are left to mesh_of_case. On return `table` has its
/// defaults filled in and an absolute `file`. `formulas` serves generators that take a size
/// formula; without it they accept only what `evaluator` does. `physics` is the case's table of
/// that name: a curve between separate parts is a slit if it has a condition for each side.
std::variant<ShapedMesh, ShapedSolid>
load_any_mesh(Value& table, Loader& loader, const Settings::Evaluator& evaluator,
              const std::function<void(const std::string&)>& notice,
              const SpaceFormulas& formulas = {}, const Value& physics = {});

/// Of a table that load_any_mesh has resolved: the keys that its generator does not claim for
/// itself.
Value kernel_keys(Value table, Loader& loader);

} // namespace thermovem
