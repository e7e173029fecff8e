// Look-up of a mesh's named boundaries and regions.
#pragma once

#include <thermovem/mesh.hpp>
#include <thermovem/settings.hpp>

#include <set>

namespace thermovem {

/// The texts of a name or a list of names, each with its place. A number stands for its digits.
std::vector<Value> name_list(const Value& names);

/// The edges of the boundary `name.text`, or an error at `name`.
const std::vector<int>& boundary_named(const Mesh& mesh, const Value& name);
/// The cells of the region `name.text`, or an error at `name`.
const std::vector<int>& region_named(const Mesh& mesh, const Value& name);

/// For each cell a number, from 0, that it shares with the cells that are in the same regions.
std::vector<int> zones_of(const Mesh& mesh);

/// "left, part of top, 3 unnamed edges", for messages.
std::string describe_edges(const Mesh& mesh, const std::set<int>& edges);

/// "(0.25, 0.5)", for messages.
std::string position_text(Point position);

} // namespace thermovem
