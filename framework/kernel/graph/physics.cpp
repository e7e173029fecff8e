// The fields, names and arguments of each physics. All that a physics declares is also defined as
// PHYSICS.NAME, which is how its own formulas find it.
#include "framework/case/case_file.hpp"
#include "framework/kernel/graph/parts.hpp"
#include "framework/names/mesh_parts.hpp"

#include <algorithm>

namespace thermovem {
namespace {

/// Passes calls on to the instance's present object, and names it in what that throws.
class GuardedPhysics final : public detail::Physics {
public:
  explicit GuardedPhysics(const Instance& instance) : instance_(&instance) {}

  void interior(const detail::Batch& batch) const override { call(&Physics::interior, batch); }
  void boundary(const detail::Batch& batch) const override { call(&Physics::boundary, batch); }

private:
  void call(void (Physics::*part)(const detail::Batch&) const, const detail::Batch& batch) const {
    try {
      (instance_->as<Physics>().*part)(batch);
    } catch (const OutOfRange& error) {
      throw OutOfRange(place_of(instance_->table()) + error.what());
    } catch (...) {
      rethrow_from_plugin(instance_->table().key);
    }
  }

  const Instance* instance_;
};

std::string prefix_of(const Instance& instance) { return instance.table().name + "."; }

void define(Names& names, const std::string& name, bool is_vector, const Definition& definition) {
  if (is_vector) {
    names.define_vector(name, definition);
  } else {
    names.define(name, definition);
  }
}

Meaning zero(Scope& scope, bool is_vector) {
  return {std::vector(is_vector ? dimension : 1, scope.expressions.constant(0)), {}};
}

/// The place of something that the plugin, not the case, wrote.
Value plugin_formula(const Instance& instance, const DerivedFormula& derived) {
  Value formula = child_of(instance.table(), derived.name);
  formula.type = Value::Type::text;
  formula.text = derived.formula;
  return formula;
}

std::vector<char> active_cells(const Mesh& mesh, const Value* region) {
  std::vector<char> active(mesh.cell_count(), region == nullptr ? 1 : 0);
  for (const Value& name : region != nullptr ? name_list(*region) : std::vector<Value>()) {
    for (const int cell : region_named(mesh, name)) {
      active[cell] = 1;
    }
  }
  return active;
}

} // namespace

void Model::Parts::declare_physics(const Value& table) {
  Instance& instance = physics_instances.emplace_back(table, PluginKind::physics, *loader, scope);
  instance.refresh();
  made.push_back(&instance);

  const ArgumentLayout layout(instance.declaration());
  Physics& added = physics.emplace_back();
  added.name = table.name;
  added.source = table;
  added.equation = std::make_unique<GuardedPhysics>(instance);
  added.active = active_cells(*scope.mesh, table.find("region"));
  added.result_count = layout.result_count;
  for (const ArgumentSlot& slot : layout.slots) {
    if (slot.role == ArgumentSlot::Role::field) {
      declare_field(instance.declaration().fields[slot.index], slot.result);
    }
  }
  declare_inputs(instance);
  declare_derived(instance);
}

void Model::Parts::declare_field(const FieldDeclaration& declared, int result) {
  const Instance& instance = physics_instances.back();
  const Value& table = instance.table();
  const auto add = [&](const std::string& name, const std::string& own_name, Field::Kind kind) {
    const Field field{name, kind, static_cast<int>(physics.size()) - 1, result,
                      declared.mean_state};
    Meaning meaning{{}, {name}};
    for (int i = 0; i < field.components(); ++i) {
      meaning.components.push_back(
          scope.expressions.variable({Variable::Kind::field, static_cast<int>(fields.size()), i}));
    }
    fields.push_back(field);
    Definition definition{table, "a field of " + table.key, [meaning] { return meaning; }};
    define(scope.names, prefix_of(instance) + own_name, field.components() > 1, definition);
    definition.provider = table.key;
    if (field.is_primary() && !declared.rename_key.empty()) {
      definition.remedy =
          fmt::format("give this field another name, as in {} = \"C\"", declared.rename_key);
    } else if (std::ranges::count(fields, name, &Field::name) > 1) {
      definition.remedy = "keep one physics, with region = [\"a\", \"b\"] and its inputs by region";
    }
    define(scope.names, name, field.components() > 1, definition);
  };

  std::string name = declared.name;
  if (const Value* given = instance.resolved().find(declared.rename_key)) {
    name = given->text;
    Names::check_spelling(name, *given);
  }
  physics.back().fields.push_back(static_cast<int>(fields.size()));
  if (declared.pressure.empty()) {
    add(name, declared.name, Field::Kind::scalar);
    return;
  }
  const bool is_first = std::ranges::count(fields, Field::Kind::velocity, &Field::kind) == 0;
  const std::string stream_function = is_first ? "stream_function" : "stream_function_" + name;
  add(name, declared.name, Field::Kind::velocity);
  add(declared.pressure, declared.pressure, Field::Kind::pressure);
  add(stream_function, stream_function, Field::Kind::stream_function);
}

void Model::Parts::declare_inputs(Instance& instance) {
  using Type = Parameter::Type;
  for (const Parameter& parameter : instance.declaration().parameters) {
    const bool is_vector = parameter.type == Type::vector_input;
    if (!is_vector && parameter.type != Type::input && parameter.type != Type::number &&
        parameter.type != Type::integer) {
      continue;
    }
    // A number as written, not as resolved, so that it follows the parameters.
    const Value* written = instance.table().find(parameter.name);
    const Value* given = written != nullptr ? written : instance.resolved().find(parameter.name);
    Definition definition{instance.table(), "an input of " + instance.table().key,
                          [this, is_vector] { return zero(scope, is_vector); }};
    if (given != nullptr) {
      definition.source = *given;
      definition.make = [this, value = *given, is_vector] { return scope.read(value, is_vector); };
    }
    define(scope.names, prefix_of(instance) + parameter.name, is_vector, definition);
  }
}

void Model::Parts::declare_derived(Instance& instance) {
  const std::string prefix = prefix_of(instance);
  for (const DerivedFormula& derived : instance.declaration().derived) {
    const bool vector = is_vector(derived, instance.declaration());
    const Value formula = plugin_formula(instance, derived);
    const Value* flag = instance.resolved().find(derived.flag);
    const bool used = derived.flag.empty() || (flag != nullptr && flag->number != 0);
    Definition definition{formula, "a name published by " + instance.table().key,
                          [this, formula, vector, used, prefix] {
                            return used ? scope.read(formula, vector, prefix) : zero(scope, vector);
                          }};
    define(scope.names, prefix + derived.name, vector, definition);
    if (derived.published) {
      definition.provider = instance.table().key;
      define(scope.names, derived.name, vector, definition);
      published.push_back(derived.name);
    }
  }
}

void Model::Parts::fill_arguments(int index) {
  Instance& instance = physics_instances[index];
  const Declaration& declaration = instance.declaration();
  Physics& filled = physics[index];
  std::vector<Argument>& arguments = filled.arguments;
  const auto add_variable = [&](Variable variable, bool implicit) {
    arguments.push_back({scope.expressions.variable(variable), implicit, {}, nullptr});
  };
  for (int i = 0; i < dimension; ++i) {
    add_variable({Variable::Kind::normal, 0, i}, false);
  }
  for (int i = 0; i < dimension * dimension; ++i) {
    add_variable({Variable::Kind::metric, 0, i}, false);
  }

  for (const ArgumentSlot& slot : ArgumentLayout(declaration).slots) {
    if (slot.role == ArgumentSlot::Role::field) {
      for (int i = 0; i < slot.components(); ++i) {
        for (const Derivative taken :
             {Derivative::value, Derivative::x, Derivative::y, Derivative::rate}) {
          add_variable({Variable::Kind::field, filled.fields[slot.index], i, taken}, true);
        }
      }
      continue;
    }
    if (slot.role == ArgumentSlot::Role::boundary_input) {
      arguments.insert(arguments.end(), slot.components(),
                       {scope.expressions.constant(0), true, {}, nullptr});
      continue;
    }
    const std::string name = prefix_of(instance) + slot.name;
    const Meaning& meaning = scope.names.resolve(name, filled.source);
    Argument argument{{}, false, scope.names.find(name)->source, nullptr};
    if (slot.role == ArgumentSlot::Role::own_input) {
      argument.implicit = declaration.derived[slot.index].is_implicit;
    } else if (instance.resolved().find(slot.name) != nullptr) {
      argument.declared = &declaration.parameters[slot.index];
      argument.implicit = argument.declared->is_implicit;
    }
    // Unless its inputs wire it so, a physics does not depend on itself.
    std::ranges::copy_if(meaning.wires, std::inserter(instance.wires, instance.wires.end()),
                         [&](const std::string& wire) {
                           return slot.role == ArgumentSlot::Role::input ||
                                  scope.names.find(wire)->provider != filled.source.key;
                         });
    for (const Expression component : meaning.components) {
      argument.expression = checked(component, argument.source,
                                    {false, filled.active, true, true, argument.declared});
      arguments.push_back(argument);
    }
  }
}

} // namespace thermovem
