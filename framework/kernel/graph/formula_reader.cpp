#include "framework/kernel/graph/formula_reader.hpp"

#include "framework/kernel/mesh/geometry.hpp"
#include "framework/kernel/mesh/polygon.hpp"
#include "framework/names/mesh_parts.hpp"
#include "framework/names/range.hpp"

#include <algorithm>

namespace thermovem {

FormulaReader::FormulaReader(Scope& scope, const std::vector<Field>& fields,
                             const std::vector<Physics>& physics, bool has_time)
    : scope_(scope), fields_(fields), physics_(physics), has_time_(has_time),
      zones_(zones_of(*scope.mesh)) {
  std::set<int> seen;
  for (int cell = 0; cell < std::ssize(zones_); ++cell) {
    if (seen.insert(zones_[cell]).second) {
      zone_samples_.push_back(cell);
    }
  }
}

Expression FormulaReader::scalar(const Value& value, bool on_edges, std::span<const char> cells) {
  const Expression result = scope_.read(value, false).components[0];
  // Shown on its own, a law or an input is zero where its tables do not reach, as a field is.
  const Definition* named = scope_.names.find(value.text);
  const bool is_component =
      named != nullptr && (!named->provider.empty() || value.text.find('.') != std::string::npos);
  return is_component && cells.empty() ? scope_.without_gaps(result)
                                       : checked(result, value, {on_edges, cells});
}

std::vector<Expression> FormulaReader::vector(const Value& value, bool on_edges,
                                              std::span<const char> cells) {
  std::vector<Expression> components = scope_.read(value, true).components;
  for (Expression& component : components) {
    component = checked(component, value, {on_edges, cells});
  }
  return components;
}

void FormulaReader::check_in_cell(Expression expression, const Value& value, const Site& site,
                                  int cell) {
  Expressions& graph = scope_.expressions;
  const auto region_here = [&](Variable variable) -> std::optional<Expression> {
    if (variable.kind != Variable::Kind::region || scope_.regions[variable.index].gap_in) {
      return std::nullopt;
    }
    return graph.constant(std::ranges::binary_search(scope_.regions[variable.index].cells, cell));
  };
  const Expression local = graph.substitute(expression, region_here);
  const auto here = [&] { return to_text(centroid_of(*scope_.mesh, cell), scope_.dimension()); };
  for (const Variable variable : graph.variables({&local, 1})) {
    if (variable.kind == Variable::Kind::region) {
      const Value table = scope_.regions[variable.index].gap_in.value_or(value);
      table.fail(fmt::format("no region in this table holds the cell at {}{}; add an entry for it",
                             here(),
                             table.key == value.key ? "" : ", where " + value.key + " needs it"));
    }
    if (variable.kind != Variable::Kind::field || !site.needs_fields) {
      continue;
    }
    const Field& field = fields_[variable.index];
    if (field.role == Field::Role::derived && site.in_equations) {
      value.fail(field.name + " is computed after solving, so the equations cannot use it");
    }
    if (!field.zero_outside && physics_[field.physics].active[cell] == 0) {
      value.fail(fmt::format("uses {}, which does not exist at {}, outside the region of {}; give "
                             "a table of regions, {{ REGION = formula, ... }}",
                             field.name, here(), physics_[field.physics].source.key));
    }
  }
  if (graph.node(local).uniform && !graph.node(local).has_time) {
    const Parameter any_number;
    const Range range(site.declared != nullptr ? *site.declared : any_number);
    if (const double number = scope_.uniform_value(local); !range.contains(number)) {
      value.fail(range.complaint(number) + (local == expression ? "" : " at " + here()));
    }
  }
}

Expression FormulaReader::checked(Expression expression, const Value& value, const Site& site) {
  for (const Variable variable : scope_.expressions.variables({&expression, 1})) {
    if (variable.kind == Variable::Kind::normal && !site.on_edges) {
      value.fail(std::string("the normal, n_x") +
                 (scope_.dimension() == 2 ? " and n_y" : ", n_y and n_z") +
                 ", exists only on boundaries");
    }
  }
  if (site.in_equations && scope_.expressions.node(expression).has_time && !has_time_) {
    const std::string remark = value.key + " depends on t, which is 0: the case has no [time]";
    if (std::ranges::count(scope_.remarks, remark) == 0) {
      scope_.remarks.push_back(remark);
    }
  }
  // Tables and physics do not change within a zone, so one cell stands for each.
  if (site.cells.empty()) {
    for (const int cell : zone_samples_) {
      check_in_cell(expression, value, site, cell);
    }
  }
  std::set<int> seen;
  int last = -1;
  for (int cell = 0; cell < std::ssize(site.cells); ++cell) {
    if (site.cells[cell] != 0 && zones_[cell] != last) {
      last = zones_[cell];
      if (seen.insert(last).second) {
        check_in_cell(expression, value, site, cell);
      }
    }
  }
  return scope_.without_gaps(expression);
}

} // namespace thermovem
