// The rules on the sides of a shape, and the tables of the nodes' functions there.
#pragma once

#include "spaces/layouts.hpp"

namespace thermovem {

/// Completes a table that has its functions by rows.
void fill_by_point(Tabulation& table);

/// Multiplies the weights by the depth round an axis.
void weigh_by_depth(const Outline& outline, Rule& rule);

/// Sets the points, weights and normals on the rule's side, with `count` in each direction.
void make_side_rule(const Outline& outline, int count, Rule& rule);

/// Fills in the traces at the points of a rule on a side.
void tabulate_traces(const Shape& shape, int order, Rule& rule);

/// Shape::rims.
std::vector<Rule> make_rims(const Shape& shape, int order);

} // namespace thermovem
