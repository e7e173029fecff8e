// Look-up of a mesh's named boundaries and regions.
#pragma once

#include "framework/kernel/mesh/any_mesh.hpp"

#include <thermovem/settings.hpp>

#include <set>

namespace thermovem {

/// The texts of a name or a list of names, each with its place. A number stands for its digits.
std::vector<Value> name_list(const Value& names);

/// The facets of the boundary `name.text`, or an error at `name`.
const std::vector<int>& boundary_named(const AnyMesh& mesh, const Value& name);
/// The cells of the region `name.text`, or an error at `name`.
const std::vector<int>& region_named(const AnyMesh& mesh, const Value& name);

/// The facets that a name, a list of names or "all" (the mesh's outline) selects, sorted.
std::vector<int> facets_named(const AnyMesh& mesh, const Value& names);
/// The cells of a region's name or a list of them, sorted.
std::vector<int> cells_named(const AnyMesh& mesh, const Value& names);

/// For each cell a number, from 0, that it shares with the cells that are in the same regions.
std::vector<int> zones_of(const AnyMesh& mesh);

/// "left, part of top, 3 unnamed edges", for messages.
std::string describe_facets(const AnyMesh& mesh, const std::set<int>& facets);

} // namespace thermovem
