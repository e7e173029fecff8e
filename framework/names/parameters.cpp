// The built-in names and [parameters]. A parameter that is one number becomes a variable, so that
// it can change without rebuilding anything; any other is inlined where it is used.
#include "framework/formula/program.hpp"
#include "framework/names/scope.hpp"
#include "framework/support/suggest.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace thermovem {
namespace {

void collect_names(const Value& value, std::vector<std::string>& names) {
  if (value.type == Value::Type::text) {
    const Formula formula = parse_formula(value);
    names.insert(names.end(), formula.names().begin(), formula.names().end());
  }
  for (const Value& item : value.items) {
    collect_names(item, names);
  }
}

/// The length of a list, also inside a table of regions; 0 if there is none.
int list_length(const Value& value) {
  if (value.type == Value::Type::list) {
    return std::max(1, static_cast<int>(value.items.size()));
  }
  int length = 0;
  for (const Value& item : value.items) {
    length = std::max(length, list_length(item));
  }
  return length;
}

} // namespace

Scope::Scope(const Value& parameters) {
  define_built_in("pi", "the built-in constant", expressions.constant(std::numbers::pi));
  define_built_in("t", "the time", expressions.variable({Variable::Kind::time}));
  define_coordinate(0);
  define_coordinate(1);
  for (const Value& entry : parameters.items) {
    define_parameter(entry);
  }
  if (names.find("z") == nullptr) {
    define_built_in("z", "the position", expressions.variable({Variable::Kind::position, 0, 2}));
  }
  expressions.dimension = 3;
}

void Scope::define_built_in(const std::string& name, const std::string& role, Expression meaning) {
  if (const Definition* taken = names.find(name)) {
    taken->source.fail(fmt::format("in a 3D case '{}' is {}; choose another name", name, role));
  }
  const auto make = [meaning] { return Meaning{{meaning}, {}}; };
  names.define(name, {.source = {}, .role = role, .make = make, .remedy = "choose another name"});
}

void Scope::define_coordinate(int axis) {
  define_built_in(component_suffix(axis).substr(1), "the position",
                  expressions.variable({Variable::Kind::position, 0, axis}));
  define_built_in("n" + component_suffix(axis), "the boundary's normal",
                  expressions.variable({Variable::Kind::normal, 0, axis}));
}

void Scope::define_space(int dimension, std::optional<int> radial, const Value& mesh_table) {
  if (std::ranges::count(parameter_names_, "z") == 0 && names.forget("z") && dimension == 2) {
    mesh_table.fail("a formula in this table names z, but the mesh is plane; leave z out");
  }
  if (dimension == 3) {
    define_coordinate(2);
  }
  knows_dimension_ = true;
  expressions.dimension = dimension;
  expressions.radial = radial;
  const auto built_in = [](const std::vector<Expression>& components) {
    return Definition{{}, "a built-in name", [components] { return Meaning{components, {}}; }};
  };
  const Expression zero = expressions.constant(0);
  std::vector direction(dimension, zero);
  Expression inverse_radius = zero;
  if (radial) {
    const Expression radius = expressions.variable({Variable::Kind::position, 0, *radial});
    direction[*radial] = expressions.constant(1);
    inverse_radius =
        expressions.choose(radius, expressions.divide(direction[*radial], radius), zero);
    if (names.find("r") == nullptr) {
      names.define("r", built_in({radius}));
    }
  }
  names.define_vector("axis.radial", built_in(direction), dimension);
  names.define("axis.inverse_radius", built_in({inverse_radius}));
}

void Scope::define_parameter(const Value& entry) {
  Names::check_spelling(entry.name, entry);
  Definition definition{entry, "a parameter", [this, entry] {
                          Meaning meaning = read(entry, list_length(entry) > 0);
                          for (Expression& component : meaning.components) {
                            component = as_constant(entry, component);
                          }
                          return meaning;
                        }};
  definition.remedy = "rename the parameter";
  collect_names(entry, definition.needs);
  if (list_length(entry) > 0) {
    names.define_vector(entry.name, definition, std::clamp(list_length(entry), 2, 3));
  } else {
    names.define(entry.name, std::move(definition));
  }
  parameter_names_.push_back(entry.name);
}

Expression Scope::as_constant(const Value& source, Expression formula) {
  const Node& node = expressions.node(formula);
  if (!node.uniform || node.has_calls || node.has_time) {
    return formula;
  }
  Constant constant{source, formula};
  evaluate_constant(constant);
  constants_.push_back(std::move(constant));
  return expressions.variable({Variable::Kind::parameter, static_cast<int>(constants_.size()) - 1});
}

void Scope::evaluate_constant(Constant& constant) {
  const double value = constant.given ? *constant.given : uniform_value(constant.formula);
  if (!std::isfinite(value)) {
    constant.source.fail("is not a finite number; look for a division by zero, an overflow, or a "
                         "root or logarithm of a negative number");
  }
  constant.value = value;
}

double Scope::uniform(Variable variable) const {
  switch (variable.kind) {
  case Variable::Kind::parameter:
    return constants_[variable.index].value;
  case Variable::Kind::time:
    return time;
  default:
    throw std::logic_error("the model knows only the parameters and the time");
  }
}

double Scope::uniform_value(Expression expression) const {
  return evaluate(expressions, expression, [this](Variable variable) { return uniform(variable); });
}

int Scope::parameter_index(const Value& name) {
  if (name.type != Value::Type::text) {
    name.fail("expected a parameter's name in quotes");
  }
  if (std::ranges::find(parameter_names_, name.text) == parameter_names_.end()) {
    name.fail(fmt::format("'{}' is not in [parameters]; {}", name.text,
                          suggest(name.text, parameter_names_, "parameters")));
  }
  const std::vector<Expression>& components = names.resolve(name.text, name).components;
  const Node& node = expressions.node(components[0]);
  if (components.size() != 1 || node.operation != Operation::variable ||
      node.variable.kind != Variable::Kind::parameter) {
    name.fail(fmt::format("the parameter '{}' cannot be varied, because it is not a plain number; "
                          "give it a factor that is",
                          name.text));
  }
  if (constants_[node.variable.index].shapes_mesh) {
    name.fail(fmt::format("the parameter '{0}' cannot be varied in a run, because the mesh depends "
                          "on it; start a run for each value, with --set parameters.{0}=VALUE",
                          name.text));
  }
  return node.variable.index;
}

void Scope::set_parameter(int index, std::optional<double> value) {
  const std::vector<Constant> before = constants_;
  try {
    constants_.at(index).given = value;
    for (std::size_t i = index; i < constants_.size(); ++i) {
      evaluate_constant(constants_[i]);
    }
  } catch (const InputError& error) {
    constants_ = before;
    throw OutOfRange(fmt::format("{} (with {} = {})", error.what(), before[index].source.name,
                                 value.value_or(before[index].value)));
  }
}

void Scope::mark_as_shaping_mesh(Expression expression) {
  std::vector waiting{expression};
  while (!waiting.empty()) {
    const std::vector<Variable> used = expressions.variables(waiting);
    waiting.clear();
    for (const Variable variable : used) {
      if (variable.kind == Variable::Kind::parameter && !constants_[variable.index].shapes_mesh) {
        constants_[variable.index].shapes_mesh = true;
        waiting.push_back(constants_[variable.index].formula);
      }
    }
  }
}

} // namespace thermovem
