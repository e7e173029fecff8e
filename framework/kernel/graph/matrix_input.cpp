// An input that may be one formula or a matrix of them, also region by region.
#include "framework/kernel/graph/wiring.hpp"

#include <algorithm>

namespace thermovem {
namespace {

/// What the case gives for one entry. One formula stands for that multiple of the identity.
Value matrix_entry(Value value, int row, int column) {
  if (value.type == Value::Type::table) {
    for (Value& region : value.items) {
      const std::string name = region.name;
      region = matrix_entry(region, row, column);
      region.name = name;
    }
    return value;
  }
  if (value.type != Value::Type::list) {
    value.type = row == column ? value.type : Value::Type::number;
    value.number = row == column ? value.number : 0;
    return value;
  }
  const auto is_row = [](const Value& list) {
    return list.type == Value::Type::list && list.items.size() == dimension;
  };
  if (!is_row(value) || !std::ranges::all_of(value.items, is_row)) {
    value.fail("expected one formula, or a matrix of them, as in [[2, 1], [1, 3]]");
  }
  return value.items[row].items[column];
}

bool has_matrix(const Value& value) {
  return value.type == Value::Type::list || std::ranges::any_of(value.items, has_matrix);
}

std::string matrix_entry_name(const std::string& input, int row, int column) {
  return input + component_suffix(row) + component_suffix(column).substr(1);
}

} // namespace

void declare_matrix_input(Wiring& wiring, const std::string& input, Definition definition) {
  Scope& scope = wiring.scope;
  const Value value = definition.source;
  const bool is_matrix = wiring.instance.resolved().find(input) != nullptr && has_matrix(value);
  const std::string name = wiring.prefix() + input;
  const Definition scalar = definition;
  for (int row = 0; row < dimension; ++row) {
    for (int column = 0; column < dimension; ++column) {
      definition.make = [=, &scope] {
        if (is_matrix) {
          return scope.read(matrix_entry(value, row, column), false);
        }
        return row == column ? scope.names.resolve(name, value)
                             : Meaning{{scope.expressions.constant(0)}, {}};
      };
      scope.names.define(matrix_entry_name(name, row, column), definition);
    }
  }
  definition.make = [=, &scope] {
    Expressions& e = scope.expressions;
    Meaning mean{{e.constant(0)}, {}};
    for (int i = 0; i < dimension * dimension; ++i) {
      const Meaning& entry =
          scope.names.resolve(matrix_entry_name(name, i / dimension, i % dimension), value);
      const double share = i % (dimension + 1) == 0 ? 1.0 / dimension : 0;
      mean.components[0] =
          e.add(mean.components[0], e.multiply(e.constant(share), entry.components[0]));
      mean.wires.insert(entry.wires.begin(), entry.wires.end());
    }
    return mean;
  };
  scope.names.define(name, is_matrix ? definition : scalar);
}

void add_matrix_arguments(Wiring& wiring, const std::string& input, Argument mean) {
  Expressions& e = wiring.scope.expressions;
  const Site site{false, wiring.physics.active, true, true, nullptr};
  std::vector<Expression> entries;
  for (int i = 0; i < dimension * dimension; ++i) {
    const std::string name =
        matrix_entry_name(wiring.prefix() + input, i / dimension, i % dimension);
    entries.push_back(wiring.formulas.checked(
        wiring.scope.names.resolve(name, mean.source).components[0], mean.source, site));
    wiring.physics.arguments.push_back({entries.back(), mean.implicit, {}, nullptr});
  }
  // One more row, which the physics does not read, is there for its range to be checked.
  const Expression difference = e.subtract(entries[0], entries[3]);
  const Expression shear = e.add(entries[1], entries[2]);
  if (entries[0] == entries[3] && e.constant_value(shear) == 0) {
    wiring.physics.arguments.push_back({e.constant(0), false, {}, nullptr});
    return;
  }
  const Expression spread =
      e.apply(Operation::sqrt, e.add(e.multiply(difference, difference), e.multiply(shear, shear)));
  mean.source.key += " (its least eigenvalue)";
  mean.expression = wiring.formulas.checked(
      e.subtract(mean.expression, e.multiply(e.constant(0.5), spread)), mean.source,
      {false, wiring.physics.active, true, true, mean.declared});
  wiring.physics.arguments.push_back(mean);
}

} // namespace thermovem
