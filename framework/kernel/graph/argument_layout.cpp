#include "framework/kernel/graph/argument_layout.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace thermovem {
namespace {

constexpr const char* solid_mark = "in three dimensions"; // No formula can spell it.

ArgumentSlot find_slot(const Declaration& declaration, std::string_view name, bool field,
                       bool vector) {
  const bool is_solid =
      std::ranges::count(declaration.derived, solid_mark, &DerivedFormula::name) > 0;
  for (const ArgumentSlot& slot : ArgumentLayout(declaration, is_solid ? 3 : 2).slots) {
    if (slot.name == name && (slot.role == ArgumentSlot::Role::field) == field &&
        slot.is_vector == vector) {
      return slot;
    }
  }
  throw std::logic_error(fmt::format("it asks for the {} {} '{}', which it did not declare",
                                     vector ? "vector" : "scalar", field ? "field" : "input",
                                     name));
}

} // namespace

void mark_as_solid(Declaration& declaration) { declaration.publish(solid_mark, "1", ""); }

bool is_vector(const DerivedFormula& derived, const Declaration& declaration) {
  const auto is_field = [&](const FieldDeclaration& field) {
    return field.name == derived.formula && !field.pressure.empty();
  };
  const auto is_input = [&](const Parameter& input) {
    return input.name == derived.formula && input.type == Parameter::Type::vector_input;
  };
  return derived.formula == "axis.radial" || derived.formula.starts_with('[') ||
         std::ranges::any_of(declaration.fields, is_field) ||
         std::ranges::any_of(declaration.parameters, is_input);
}

ArgumentLayout::ArgumentLayout(const Declaration& declaration, int dimension)
    : row_count(detail::geometry_rows_in(dimension)) {
  const auto add = [&](const std::string& name, ArgumentSlot::Role role, int index, bool vector) {
    // A matrix has its entries, and one more row for the check of its range.
    const int components =
        role == ArgumentSlot::Role::matrix ? dimension * dimension + 1 : (vector ? dimension : 1);
    slots.push_back({name, role, index, vector, row_count, result_count, components});
    if (role == ArgumentSlot::Role::field) {
      row_count += components * detail::rows_per_component_in(dimension);
      result_count +=
          detail::scale_results + components * detail::results_per_component_in(dimension);
    } else {
      row_count += components;
    }
  };
  for (int i = 0; i < std::ssize(declaration.fields); ++i) {
    add(declaration.fields[i].name, ArgumentSlot::Role::field, i,
        !declaration.fields[i].pressure.empty());
  }
  for (int i = 0; i < std::ssize(declaration.parameters); ++i) {
    const Parameter& input = declaration.parameters[i];
    if (input.type >= Parameter::Type::input) {
      add(input.name, ArgumentSlot::Role::input, i, input.type == Parameter::Type::vector_input);
    }
    if (input.type == Parameter::Type::matrix_input) {
      add(companion_of(input.name), ArgumentSlot::Role::matrix, i, false);
    }
  }
  for (int i = 0; i < std::ssize(declaration.derived); ++i) {
    if (const DerivedFormula& derived = declaration.derived[i]; !derived.published) {
      add(derived.name, ArgumentSlot::Role::own_input, i, is_vector(derived, declaration));
    }
  }
  for (int i = 0; i < std::ssize(declaration.boundary_keys); ++i) {
    const BoundaryKey& key = declaration.boundary_keys[i];
    if (key.type != BoundaryKey::Type::fixed && key.type != BoundaryKey::Type::slip) {
      add(key.name, ArgumentSlot::Role::boundary_input, i,
          key.type == BoundaryKey::Type::vector_input);
    }
    if (key.type >= BoundaryKey::Type::flagged_input) {
      add(companion_of(key.name), ArgumentSlot::Role::boundary_input, i, false);
    }
  }
}

PhysicsSettings::PhysicsSettings(const Declaration& declaration, const Value& table,
                                 Evaluator evaluator)
    : Settings(declaration, table, std::move(evaluator)), declaration_(declaration) {}

ScalarField PhysicsSettings::scalar_field(std::string_view name) const {
  const ArgumentSlot slot = find_slot(declaration_, name, true, false);
  return {slot.row, slot.result};
}

VectorField PhysicsSettings::vector_field(std::string_view name) const {
  const ArgumentSlot slot = find_slot(declaration_, name, true, true);
  return {slot.row, slot.result};
}

Input PhysicsSettings::input(std::string_view name) const {
  return {find_slot(declaration_, name, false, false).row};
}

VectorInput PhysicsSettings::vector_input(std::string_view name) const {
  return {find_slot(declaration_, name, false, true).row};
}

Input PhysicsSettings::given(std::string_view name) const {
  return input(companion_of(std::string(name)));
}

Input PhysicsSettings::beyond(std::string_view name) const { return given(name); }

MatrixInput PhysicsSettings::matrix_input(std::string_view name) const { return {given(name).row}; }

} // namespace thermovem
