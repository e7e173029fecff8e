// Reading formulas, vectors and tables of regions.
#include "framework/names/scope.hpp"

#include "framework/names/mesh_parts.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace thermovem {
namespace {

constexpr const char* not_uniform =
    "must be one number, so it may name parameters but not the position, regions or fields";

void expect_scalar(const Meaning& meaning, const std::string& name, const Value& user) {
  if (meaning.components.size() != 1) {
    const bool is_plane = meaning.components.size() == 2;
    user.fail(fmt::format("'{0}' is a vector, but a formula is one number; use {0}_x{1}, or for a "
                          "vector write a list of {2} formulas",
                          name,
                          is_plane ? " or " + name + "_y" : ", " + name + "_y or " + name + "_z",
                          is_plane ? "two" : "three"));
  }
}

} // namespace

void at_formula(const Value& value, const std::function<void()>& action) {
  try {
    action();
  } catch (const InputError& error) {
    constexpr std::size_t longest_quoted = 120;
    value.fail(value.text.size() > longest_quoted || value.text.empty()
                   ? error.what()
                   : fmt::format("in \"{}\": {}", value.text, error.what()));
  }
}

Formula parse_formula(const Value& value) {
  Formula formula("x");
  at_formula(value, [&] { formula = Formula(value.text); });
  return formula;
}

const Meaning& Scope::look_up(const std::string& name, const Value& user,
                              const std::string& prefix) {
  return names.resolve(names.find(prefix + name) != nullptr ? prefix + name : name, user);
}

Expression Scope::scalar(const Value& value, Wires& wires, const std::string& prefix) {
  switch (value.type) {
  case Value::Type::number:
    return expressions.constant(value.number);
  case Value::Type::table:
    return table(value, false, wires)[0];
  case Value::Type::flag:
    value.fail("expected a number or a formula in quotes, but found true or false");
  case Value::Type::list:
    value.fail("expected a number or a formula in quotes, but found a list");
  case Value::Type::text:
    break;
  }
  const auto meaning_of = [&](const std::string& name) {
    const Meaning& meaning = look_up(name, value, prefix);
    expect_scalar(meaning, name, value);
    wires.insert(meaning.wires.begin(), meaning.wires.end());
    return meaning.components[0];
  };
  // A physics may have a name that the parser could not read, such as "air-flow.viscosity".
  if (names.find(value.text) != nullptr) {
    return meaning_of(value.text);
  }
  const Formula formula = parse_formula(value);
  std::vector<Expression> meanings(formula.names().size());
  std::ranges::transform(formula.names(), meanings.begin(), meaning_of);
  Expression result{};
  at_formula(value, [&] { result = formula.build(expressions, meanings); });
  return result;
}

std::vector<Expression> Scope::vector(const Value& value, Wires& wires, const std::string& prefix) {
  if (value.type == Value::Type::table) {
    return table(value, true, wires);
  }
  // A parameter that shapes the mesh is read before the dimension is known.
  const std::size_t dimension = knows_dimension_ || value.items.size() != 2 ? this->dimension() : 2;
  if (value.type == Value::Type::number && value.number == 0) {
    return std::vector(dimension, expressions.constant(0));
  }
  if (value.type == Value::Type::list && value.items.size() == dimension) {
    std::vector<Expression> components;
    for (const Value& item : value.items) {
      components.push_back(scalar(item, wires, prefix));
    }
    return components;
  }
  if (value.type == Value::Type::list) {
    value.fail(fmt::format("a vector has {} components, but this list has {}{}", dimension,
                           value.items.size(),
                           value.items.size() > dimension ? "; is there a decimal comma?"
                           : dimension == 3 ? "; the mesh is 3D, so add the one along z"
                                            : ""));
  }
  const std::string_view last_name = std::string_view(value.text).substr(value.text.rfind('.') + 1);
  if (value.type == Value::Type::text && is_formula_name(last_name) &&
      value.text.find_first_of(" *+/(") == std::string::npos) {
    const Meaning& meaning = look_up(value.text, value, prefix);
    if (meaning.components.size() == dimension) {
      wires.insert(meaning.wires.begin(), meaning.wires.end());
      return meaning.components;
    }
  }
  value.fail(fmt::format("expected a vector: a list of {}, or the name of a vector field, as in "
                         "\"u\"",
                         dimension == 2 ? "two formulas, as in [\"4*y\", 0]"
                                        : "three formulas, as in [\"4*y\", 0, 0]"));
}

Meaning Scope::read(const Value& value, bool is_vector, const std::string& prefix) {
  Meaning meaning;
  meaning.components = is_vector ? vector(value, meaning.wires, prefix)
                                 : std::vector{scalar(value, meaning.wires, prefix)};
  return meaning;
}

Expression Scope::uniform_scalar(const Value& value, Wires& wires) {
  const Expression result = scalar(value, wires);
  if (!expressions.node(result).uniform) {
    value.fail(not_uniform);
  }
  return result;
}

Expression Scope::uniform_name(const std::string& name, const Value& user,
                               const std::vector<std::string>& others) {
  const Meaning& meaning = names.resolve(name, user, others);
  expect_scalar(meaning, name, user);
  if (!expressions.node(meaning.components[0]).uniform) {
    user.fail(fmt::format("{}; '{}' varies in space", not_uniform, name));
  }
  return meaning.components[0];
}

double Scope::number(const Value& value,
                     const std::function<std::optional<double>(const std::string&)>& extra,
                     const std::vector<std::string>& extra_names) {
  if (value.type == Value::Type::number) {
    return value.number;
  }
  if (value.type != Value::Type::text) {
    value.fail("expected a number, or a formula in quotes");
  }
  // Folded in a graph of its own, so that the model's does not grow with every time step.
  Expressions folder;
  const Formula formula = parse_formula(value);
  std::vector<Expression> meanings;
  for (const std::string& name : formula.names()) {
    std::optional<double> known = extra ? extra(name) : std::nullopt;
    if (!known) {
      const Expression meaning = uniform_name(name, value, extra_names);
      if (value.key.starts_with("mesh.")) {
        mark_as_shaping_mesh(meaning);
      }
      known = uniform_value(meaning);
    }
    meanings.push_back(folder.constant(*known));
  }
  const double result = folder.node(formula.build(folder, meanings)).value;
  if (!extra && !std::isfinite(result)) {
    value.fail(fmt::format("\"{}\" is not a finite number", value.text));
  }
  return result;
}

Expression Scope::region_variable(const Value& entry) {
  if (!region_indices_.contains(entry.name)) {
    Value name = entry;
    name.text = entry.name;
    regions.push_back({region_named(*mesh, name), std::nullopt});
    region_indices_[entry.name] = static_cast<int>(regions.size()) - 1;
  }
  return expressions.variable({Variable::Kind::region, region_indices_[entry.name]});
}

std::vector<Expression> Scope::table(const Value& value, bool is_vector, Wires& wires) {
  if (mesh == nullptr) {
    value.fail("a table of regions cannot be used in making or naming the mesh");
  }
  if (value.items.empty()) {
    value.fail("the table of regions is empty; write it as { REGION = formula, ... }");
  }
  if (value.find("plugin") != nullptr && !mesh->regions().contains("plugin")) {
    value.fail("a law has a table of its own, [laws.NAME]; write \"NAME\" here");
  }
  // Reading a table again, as for each output, adds no variable.
  const auto gap = std::ranges::find_if(regions, [&](const Region& region) {
    return region.gap_in && region.gap_in->key == value.key;
  });
  const auto gap_index = static_cast<int>(gap - regions.begin());
  if (gap == regions.end()) {
    regions.push_back({{}, value});
  }
  std::vector result(is_vector ? dimension() : 1,
                     expressions.variable({Variable::Kind::region, gap_index}));
  for (const Value& entry : value.items) {
    const Expression inside = region_variable(entry);
    const Meaning there = read(entry, is_vector);
    wires.insert(there.wires.begin(), there.wires.end());
    for (std::size_t i = 0; i < result.size(); ++i) {
      result[i] = expressions.branch(inside, there.components[i], result[i]);
    }
  }
  return result;
}

Expression Scope::without_gaps(Expression expression) {
  return expressions.substitute(expression, [&](Variable variable) {
    const bool is_gap = variable.kind == Variable::Kind::region && regions[variable.index].gap_in;
    return is_gap ? std::optional(expressions.constant(0)) : std::nullopt;
  });
}

} // namespace thermovem
