#include "framework/kernel/loader/validate.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <set>

namespace thermovem {
namespace {

void require(bool condition, const std::string& mistake) {
  if (!condition) {
    throw InputError(mistake + "; correct its declare()");
  }
}

/// Names that share a scope.
class Scope {
public:
  explicit Scope(std::set<std::string> reserved = {}) : reserved_(std::move(reserved)) {}

  void add(const std::string& name) {
    const auto allowed = [](unsigned char c) { return std::isalnum(c) != 0 || c == '_'; };
    require(!name.empty() && std::ranges::all_of(name, allowed),
            fmt::format("declares '{}', but a name has only letters, digits and _", name));
    require(!reserved_.contains(name), fmt::format("declares '{}', which is reserved", name));
    require(names_.insert(name).second, fmt::format("declares '{}' twice", name));
  }

private:
  std::set<std::string> reserved_, names_;
};

bool declares(const Declaration& declaration, const std::string& key, Parameter::Type type) {
  return std::ranges::any_of(declaration.parameters, [&](const Parameter& parameter) {
    return parameter.name == key && parameter.type == type;
  });
}

void validate_fields(const Declaration& declaration, Scope& formula_names) {
  require(!declaration.fields.empty(), "is a physics that declares no field");
  for (const FieldDeclaration& field : declaration.fields) {
    formula_names.add(field.name);
    if (!field.pressure.empty()) {
      formula_names.add(field.pressure);
    }
    require(
        field.rename_key.empty() || declares(declaration, field.rename_key, Parameter::Type::text),
        fmt::format("renames '{}' by '{}', which is not a text key", field.name, field.rename_key));
  }
}

void validate_boundary_keys(const Declaration& declaration, Scope& inputs) {
  using enum BoundaryKey::Type;
  const auto& keys = declaration.boundary_keys;
  Scope names({"on"});
  for (const BoundaryKey& key : keys) {
    names.add(key.name);
    if (key.type != fixed && key.type != slip) {
      inputs.add(key.name);
    }
    const auto field = std::ranges::find(declaration.fields, key.field, &FieldDeclaration::name);
    require(field != declaration.fields.end(),
            fmt::format("has the boundary key '{}' act on '{}', which is not one of its fields",
                        key.name, key.field));
    require(key.type != slip || !field->pressure.empty(),
            fmt::format("lets the scalar '{}' slip", key.field));
    require(key.type != contact || field->pressure.empty(),
            fmt::format("gives the vector '{}' a contact", key.field));
    require(key.partner.empty() ||
                std::ranges::find(keys, key.partner, &BoundaryKey::name) != keys.end(),
            fmt::format("has '{}' need '{}', which is not a boundary key", key.name, key.partner));
  }
}

void validate_physics(const Declaration& declaration) {
  Scope inputs;
  for (const Parameter& parameter : declaration.parameters) {
    if (parameter.type >= Parameter::Type::input) {
      inputs.add(parameter.name);
    }
  }
  for (const DerivedFormula& derived : declaration.derived) {
    inputs.add(derived.name);
    require(derived.flag.empty() || declares(declaration, derived.flag, Parameter::Type::flag),
            fmt::format("switches '{}' by '{}', which is not a flag", derived.name, derived.flag));
  }
  validate_boundary_keys(declaration, inputs);
  Scope fields({"x", "y", "t", "pi"});
  validate_fields(declaration, fields);
}

} // namespace

void validate(const Declaration& declaration, PluginKind kind) {
  const bool physics = kind == PluginKind::physics;
  Scope keys = physics ? Scope({"plugin", "region", "boundary"}) : Scope({"plugin"});
  for (const Parameter& parameter : declaration.parameters) {
    keys.add(parameter.name);
    require(!parameter.lower || !parameter.upper || *parameter.lower <= *parameter.upper,
            fmt::format("gives '{}' an empty range", parameter.name));
    require(physics || parameter.type < Parameter::Type::vector_input,
            fmt::format("declares the vector input '{}', but is not a physics", parameter.name));
  }
  if (physics) {
    validate_physics(declaration);
  } else {
    require(declaration.fields.empty() && declaration.boundary_keys.empty() &&
                declaration.derived.empty(),
            "declares fields, boundary keys or formulas of its own, but is not a physics");
  }
}

} // namespace thermovem
