// An input that may be one formula or a matrix of them, also region by region.
#include "framework/kernel/graph/wiring.hpp"

#include <algorithm>
#include <numbers>

namespace thermovem {
namespace {

/// What the case gives for one entry. One formula stands for that multiple of the identity.
Value matrix_entry(Value value, int row, int column, int dimension) {
  if (value.type == Value::Type::table) {
    for (Value& region : value.items) {
      const std::string name = region.name;
      region = matrix_entry(region, row, column, dimension);
      region.name = name;
    }
    return value;
  }
  if (value.type != Value::Type::list) {
    value.type = row == column ? value.type : Value::Type::number;
    value.number = row == column ? value.number : 0;
    return value;
  }
  const auto is_row = [&](const Value& list) {
    return list.type == Value::Type::list && std::ssize(list.items) == dimension;
  };
  if (!is_row(value) || !std::ranges::all_of(value.items, is_row)) {
    value.fail(std::string("expected one formula, or a matrix of them, as in ") +
               (dimension == 2 ? "[[2, 1], [1, 3]]" : "[[2, 1, 0], [1, 3, 0], [0, 0, 1]]"));
  }
  return value.items[row].items[column];
}

bool has_matrix(const Value& value) {
  return value.type == Value::Type::list || std::ranges::any_of(value.items, has_matrix);
}

std::string matrix_entry_name(const std::string& input, int row, int column) {
  return input + component_suffix(row) + component_suffix(column).substr(1);
}

/// Of the symmetric part of a matrix, given row after row, whose diagonal has this mean.
Expression least_eigenvalue(Expressions& e, std::span<const Expression> entries, int dimension,
                            Expression mean) {
  const auto times = [&](double factor, Expression a) { return e.multiply(e.constant(factor), a); };
  // The symmetric part, less the mean on its diagonal.
  const auto deviator = [&](int i, int j) {
    const Expression entry = entries[i * dimension + j];
    return i == j ? e.subtract(entry, mean) : times(0.5, e.add(entry, entries[j * dimension + i]));
  };
  Expression squares = e.constant(0);
  Expression least_on_diagonal = entries[0];
  bool is_diagonal = true;
  for (int i = 0; i < dimension; ++i) {
    if (const Expression entry = entries[i * dimension + i]; entry != least_on_diagonal) {
      least_on_diagonal = e.apply(Operation::min, least_on_diagonal, entry);
    }
    for (int j = 0; j < dimension; ++j) {
      squares = e.add(squares, e.multiply(deviator(i, j), deviator(i, j)));
      is_diagonal = is_diagonal && (i == j || e.constant_value(deviator(i, j)) == 0);
    }
  }
  if (is_diagonal) {
    return least_on_diagonal == entries[0] ? mean : least_on_diagonal;
  }
  if (dimension == 2) {
    return e.subtract(mean, e.apply(Operation::sqrt, times(0.5, squares)));
  }
  // The trigonometric solution of the characteristic cubic.
  Expression determinant = e.constant(0);
  for (int j = 0; j < 3; ++j) {
    const Expression minor =
        e.subtract(e.multiply(deviator(1, (j + 1) % 3), deviator(2, (j + 2) % 3)),
                   e.multiply(deviator(1, (j + 2) % 3), deviator(2, (j + 1) % 3)));
    determinant = e.add(determinant, e.multiply(deviator(0, j), minor));
  }
  const Expression spread = e.apply(Operation::sqrt, times(1.0 / 6, squares));
  const Expression ratio =
      e.divide(determinant, times(2, e.multiply(spread, e.multiply(spread, spread))));
  const Expression cosine =
      e.apply(Operation::max, e.constant(-1), e.apply(Operation::min, e.constant(1), ratio));
  const Expression angle =
      times(1.0 / 3, e.add(e.apply(Operation::acos, cosine), e.constant(2 * std::numbers::pi)));
  return e.choose(spread, e.add(mean, times(2, e.multiply(spread, e.apply(Operation::cos, angle)))),
                  mean);
}

} // namespace

void declare_matrix_input(Wiring& wiring, const std::string& input, Definition definition) {
  Scope& scope = wiring.scope;
  const int dimension = scope.dimension();
  const Value value = definition.source;
  const bool is_matrix = wiring.instance.resolved().find(input) != nullptr && has_matrix(value);
  const std::string name = wiring.prefix() + input;
  const Definition scalar = definition;
  for (int row = 0; row < dimension; ++row) {
    for (int column = 0; column < dimension; ++column) {
      definition.make = [=, &scope] {
        if (is_matrix) {
          return scope.read(matrix_entry(value, row, column, dimension), false);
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
  const int dimension = wiring.scope.dimension();
  std::vector<Expression> entries;
  for (int i = 0; i < dimension * dimension; ++i) {
    const std::string name =
        matrix_entry_name(wiring.prefix() + input, i / dimension, i % dimension);
    entries.push_back(wiring.formulas.checked(
        wiring.scope.names.resolve(name, mean.source).components[0], mean.source, site));
    wiring.physics.arguments.push_back({entries.back(), mean.implicit, {}, nullptr});
  }
  // One more row, which the physics does not read, is there for its range to be checked.
  const Expression least = least_eigenvalue(e, entries, dimension, mean.expression);
  if (least == mean.expression) {
    wiring.physics.arguments.push_back({e.constant(0), false, {}, nullptr});
    return;
  }
  mean.source.key += " (its least eigenvalue)";
  mean.expression = wiring.formulas.checked(
      least, mean.source, {false, wiring.physics.active, true, true, mean.declared});
  wiring.physics.arguments.push_back(mean);
}

} // namespace thermovem
