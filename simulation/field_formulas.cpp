#include "simulation/field_formulas.hpp"

#include "framework/support/suggest.hpp"

#include <algorithm>

namespace thermovem {

FieldFormulas read_field_formulas(const Value& table, Model& model,
                                  const std::vector<std::string>& other_keys) {
  std::vector<std::string> names = other_keys;
  for (const Field& field : model.fields()) {
    if (field.role <= Field::Role::multiplier) {
      names.push_back(field.name);
    }
  }
  FieldFormulas formulas;
  for (const Value& entry : table.items) {
    if (std::ranges::count(other_keys, entry.name) > 0) {
      continue;
    }
    if (std::ranges::count(names, entry.name) == 0) {
      entry.fail("there is no such field; " + suggest(entry.name, names, "keys"));
    }
    const auto field = std::ranges::find(model.fields(), entry.name, &Field::name);
    const std::vector<char>& cells = model.physics()[field->physics].active;
    const std::vector<Expression> components =
        field->components > 1 ? model.formulas().vector(entry, false, cells)
                              : std::vector{model.formulas().scalar(entry, false, cells)};
    for (const Variable variable : model.expressions().variables(components)) {
      if (variable.is_state()) {
        entry.fail("depends on the field " + model.fields()[variable.index].name +
                   "; write it with the position, t and parameters only");
      }
    }
    formulas[static_cast<int>(field - model.fields().begin())] = {entry, components};
  }
  return formulas;
}

} // namespace thermovem
