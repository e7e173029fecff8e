#include "simulation/description.hpp"

#include "framework/case/case_file.hpp"
#include "simulation/undescribed_physics.hpp"

#include <algorithm>

namespace thermovem {

std::vector<OutputField> output_fields(Model& model) {
  Scope& scope = model.scope();
  std::vector<OutputField> result;
  const auto meaning = [&](const std::string& name) {
    return scope.names.resolve(name, {}).components;
  };
  const auto add = [&](const std::string& label, const std::string& name) {
    OutputField& added = result.emplace_back(OutputField{label, {}});
    for (std::size_t c = 0; c < meaning(name).size(); ++c) {
      added.formulas.push_back(component_name(name, c, meaning(name).size()));
    }
  };
  for (const Field& field : model.fields()) {
    if (field.role != Field::Role::memory) {
      add(field.name, field.name);
    }
  }
  for (const Instance& law : model.components().laws) {
    add(law.table().name, law.table().name);
  }
  for (const Instance& instance : model.components().physics) {
    for (const DerivedFormula& derived : instance.declaration().derived) {
      if (derived.published) {
        add(derived.name, derived.name);
      }
    }
  }
  for (std::size_t index = 0; index < model.physics().size(); ++index) {
    const Instance& instance = model.components().physics[index];
    const Physics& physics = model.physics()[index];
    const std::vector<std::string>& asked =
        physics.describes_itself ? physics.shown : usually_shown;
    for (const Parameter& input : instance.declaration().parameters) {
      if (input.type < Parameter::Type::input || input.type == Parameter::Type::vector_input ||
          instance.resolved().find(input.name) == nullptr) {
        continue;
      }
      const std::string name = instance.table().name + "." + input.name;
      const bool varies = !scope.expressions.node(meaning(name)[0]).uniform;
      const auto taken = std::ranges::find(result, input.name, &OutputField::name);
      const bool shown = taken != result.end() && meaning(taken->formulas[0]) == meaning(name);
      if (!shown && (std::ranges::count(asked, input.name) > 0 || (varies && input.lower >= 0))) {
        add(taken == result.end() ? input.name : instance.table().name + "_" + input.name, name);
      }
    }
  }
  return result;
}

Named<Expression> law_calls(Model& model) {
  Scope& scope = model.scope();
  Named<Expression> result;
  for (const Instance& law : model.components().laws) {
    const Expression call = scope.names.resolve(law.table().name, law.table()).components[0];
    result.emplace_back(law.table().name, scope.without_gaps(call));
  }
  return result;
}

void add_defaults(const Model& model, Value& case_table) {
  const auto fill = [&](const std::string& kind, const std::deque<Instance>& instances) {
    Value tables = table_or_empty(case_table, kind);
    for (const Instance& instance : instances) {
      const auto physics = std::ranges::find(model.physics(), instance.table().key,
                                             [](const Physics& of) { return of.source.key; });
      Value table = table_or_empty(tables, instance.table().name);
      for (const Value& entry : instance.resolved().items) {
        if (table.find(entry.name) == nullptr &&
            (physics == model.physics().end() ||
             std::ranges::count(physics->replaced_inputs, entry.name) == 0)) {
          table.items.push_back(entry);
        }
      }
      set_entry(tables, std::move(table));
    }
    if (!instances.empty()) {
      set_entry(case_table, std::move(tables));
    }
  };
  fill("laws", model.components().laws);
  fill("physics", model.components().physics);
  if (case_table.find("format") == nullptr) {
    case_table.items.insert(case_table.items.begin(),
                            parse_value(std::to_string(case_format), "format", case_table.origin));
  }
}

} // namespace thermovem
