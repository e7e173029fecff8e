// Checks that an expression makes sense where it will be evaluated.
#include "framework/kernel/graph/parts.hpp"
#include "framework/names/mesh_parts.hpp"

#include <algorithm>

namespace thermovem {

void Model::Parts::check_in_cell(Expression expression, const Value& value, const Site& site,
                                 int cell) {
  Expressions& graph = scope.expressions;
  const auto region_here = [&](Variable variable) -> std::optional<Expression> {
    if (variable.kind != Variable::Kind::region || scope.regions[variable.index].gap_in) {
      return std::nullopt;
    }
    return graph.constant(std::ranges::binary_search(scope.regions[variable.index].cells, cell));
  };
  const Expression local = graph.substitute(expression, region_here);
  const auto here = [&] { return position_text(centroid(scope.mesh->polygon(cell))); };
  for (const Variable variable : graph.variables({&local, 1})) {
    if (variable.kind == Variable::Kind::region) {
      const Value table = scope.regions[variable.index].gap_in.value_or(value);
      table.fail(fmt::format("no region in this table holds the cell at {}{}; add an entry for it",
                             here(),
                             table.key == value.key ? "" : ", where " + value.key + " needs it"));
    }
    if (variable.kind != Variable::Kind::field || !site.needs_fields) {
      continue;
    }
    const Field& field = fields[variable.index];
    if (field.kind == Field::Kind::stream_function && site.in_equations) {
      value.fail(field.name + " is computed after solving, so the equations cannot use it");
    }
    if (field.kind != Field::Kind::velocity && physics[field.physics].active[cell] == 0) {
      value.fail(fmt::format("uses {}, which does not exist at {}, outside the region of {}; give "
                             "a table of regions, {{ REGION = formula, ... }}",
                             field.name, here(), physics[field.physics].source.key));
    }
  }
  if (graph.node(local).uniform && !graph.node(local).has_time) {
    const Parameter any_number;
    const Range range(site.declared != nullptr ? *site.declared : any_number);
    if (const double number = scope.uniform_value(local); !range.contains(number)) {
      value.fail(range.complaint(number) + (local == expression ? "" : " at " + here()));
    }
  }
}

Expression Model::Parts::checked(Expression expression, const Value& value, const Site& site) {
  for (const Variable variable : scope.expressions.variables({&expression, 1})) {
    if (variable.kind == Variable::Kind::normal && !site.on_edges) {
      value.fail("the normal, n_x and n_y, exists only on boundaries");
    }
  }
  if (site.in_equations && scope.expressions.node(expression).has_time &&
      source.find("time") == nullptr) {
    const std::string remark = value.key + " depends on t, which is 0: the case has no [time]";
    if (std::ranges::count(remarks, remark) == 0) {
      remarks.push_back(remark);
    }
  }
  // Tables and physics do not change within a zone, so one cell stands for each.
  if (site.cells.empty()) {
    for (const int cell : zone_samples) {
      check_in_cell(expression, value, site, cell);
    }
  }
  std::set<int> seen;
  int last = -1;
  for (int cell = 0; cell < std::ssize(site.cells); ++cell) {
    if (site.cells[cell] != 0 && zones[cell] != last) {
      last = zones[cell];
      if (seen.insert(last).second) {
        check_in_cell(expression, value, site, cell);
      }
    }
  }
  return scope.without_gaps(expression);
}

} // namespace thermovem
