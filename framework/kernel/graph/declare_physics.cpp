// The fields, the names and the arguments of a physics.
#include "framework/case/case_file.hpp"
#include "framework/kernel/graph/argument_layout.hpp"
#include "framework/kernel/graph/wiring.hpp"
#include "framework/names/mesh_parts.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <iterator>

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

void define(Scope& scope, const std::string& name, bool is_vector, const Definition& definition) {
  if (is_vector) {
    scope.names.define_vector(name, definition, scope.dimension());
  } else {
    scope.names.define(name, definition);
  }
}

Meaning zero(Scope& scope, bool is_vector) {
  return {std::vector(is_vector ? scope.dimension() : 1, scope.expressions.constant(0)), {}};
}

std::vector<char> active_cells(const AnyMesh& mesh, const Value* region) {
  std::vector<char> active(mesh.cell_count(), region == nullptr ? 1 : 0);
  for (const int cell : region != nullptr ? cells_named(mesh, *region) : std::vector<int>()) {
    active[cell] = 1;
  }
  return active;
}

/// Defines the names of the newest field.
void name_field(Wiring& wiring, const FieldDeclaration& declared) {
  const Field& field = wiring.fields.back();
  const Value& table = wiring.instance.table();
  Meaning meaning{{}, {field.name}};
  for (int i = 0; i < field.components; ++i) {
    meaning.components.push_back(wiring.scope.expressions.variable(
        {Variable::Kind::field, static_cast<int>(wiring.fields.size()) - 1, i}));
  }
  Definition definition{table, "a field of " + table.key, [meaning] { return meaning; }};
  define(wiring.scope, wiring.prefix() + (field.is_unknown() ? declared.name : field.name),
         field.components > 1, definition);
  definition.provider = table.key;
  if (field.is_unknown() && !declared.rename_key.empty()) {
    definition.remedy =
        fmt::format("give this field another name, as in {} = \"C\"", declared.rename_key);
  } else if (std::ranges::count(wiring.fields, field.name, &Field::name) > 1) {
    definition.remedy = "keep one physics, with region = [\"a\", \"b\"] and its inputs by region";
  }
  define(wiring.scope, field.name, field.components > 1, definition);
}

void declare_field(Wiring& wiring, const FieldDeclaration& declared, int result,
                   FamilyOf family_of) {
  std::string name = declared.name;
  if (const Value* given = wiring.instance.resolved().find(declared.rename_key)) {
    name = given->text;
    Names::check_spelling(name, *given);
  }
  wiring.declared.push_back(&declared);
  const int unknown = wiring.physics.fields.emplace_back(static_cast<int>(wiring.fields.size()));
  for (Field field :
       wiring.families
           .emplace_back(family_of(declared, name, wiring.fields, wiring.mesh.dimension()))
           .fields) {
    field.dimension = wiring.mesh.dimension();
    field.physics = wiring.index;
    field.owner = field.is_unknown() ? -1 : unknown;
    field.result = result;
    field.mean_state = declared.mean_state;
    if (field.role == Field::Role::multiplier) {
      wiring.fields[unknown].multiplier = static_cast<int>(wiring.fields.size());
    }
    wiring.fields.push_back(std::move(field));
    name_field(wiring, declared);
  }
}

/// A swirl that is not switched on has no field, and is zero in the physics' own formulas.
bool declare_as_zero(Wiring& wiring, const FieldDeclaration& declared) {
  const auto swirl = wiring.swirls.find(declared.name);
  if (swirl == wiring.swirls.end()) {
    return false;
  }
  const Value* key = wiring.instance.resolved().find(swirl->second.key);
  if (key == nullptr || key->number == 0) {
    wiring.scope.names.define(wiring.prefix() + declared.name,
                              {wiring.instance.table(), "a field that is switched off",
                               [&scope = wiring.scope] { return zero(scope, false); }});
    return true;
  }
  if (wiring.mesh.dimension() == 3) {
    key->fail(
        "has no meaning on a 3D mesh, where the velocity has all three components; remove it");
  }
  if (!wiring.mesh.radial()) {
    key->fail(R"(needs an axis to swirl round; add axis = "x" or axis = "y" to [mesh])");
  }
  return false;
}

void declare_fields(Wiring& wiring, FamilyOf family_of) {
  const Declaration& declaration = wiring.instance.declaration();
  for (const ArgumentSlot& slot : ArgumentLayout(declaration, wiring.mesh.dimension()).slots) {
    if (slot.role != ArgumentSlot::Role::field ||
        declare_as_zero(wiring, declaration.fields[slot.index])) {
      continue;
    }
    if (slot.is_vector && wiring.mesh.radial() && !wiring.knows_axis) {
      wiring.instance.table().fail(
          "this plugin has a vector field, and does not say that it has the terms that mesh.axis "
          "adds; remove the axis, or add them and Traits::knows_axis to the plugin");
    }
    declare_field(wiring, declaration.fields[slot.index], slot.result, family_of);
    wiring.physics.result_count =
        slot.result + detail::scale_results +
        slot.components * detail::results_per_component_in(wiring.mesh.dimension());
  }
  for (const auto& [name, swirl] : wiring.swirls) {
    if (const int place = wiring.place_of_field(name); place >= 0) {
      Field& field = wiring.fields[wiring.physics.fields[place]];
      field.swirl_of = wiring.physics.fields[wiring.place_of_field(swirl.vector)];
      field.zero_outside = true;
      wiring.families[place].default_condition = wiring.families[place].on_axis =
          Condition::Kind::fixed;
      wiring.families[place].default_words = "no slip";
    }
  }
}

void declare_inputs(Wiring& wiring) {
  using Type = Parameter::Type;
  const Instance& instance = wiring.instance;
  Scope& scope = wiring.scope;
  for (const Parameter& parameter : instance.declaration().parameters) {
    const bool is_vector = parameter.type == Type::vector_input;
    if (parameter.type < Type::input && parameter.type != Type::number &&
        parameter.type != Type::integer) {
      continue;
    }
    // A number as written, not as resolved, so that it follows the parameters.
    const Value* written = instance.table().find(parameter.name);
    const Value* given = written != nullptr ? written : instance.resolved().find(parameter.name);
    Definition definition{instance.table(), "an input of " + instance.table().key,
                          [&scope, is_vector] { return zero(scope, is_vector); }};
    if (given != nullptr) {
      definition.source = *given;
      definition.make = [&scope, value = *given, is_vector] {
        return scope.read(value, is_vector);
      };
    }
    if (parameter.type == Type::matrix_input) {
      declare_matrix_input(wiring, parameter.name, definition);
      continue;
    }
    define(scope, wiring.prefix() + parameter.name, is_vector,
           capacity_from_amount(wiring, parameter.name).value_or(definition));
  }
}

void declare_derived(Wiring& wiring) {
  const Instance& instance = wiring.instance;
  Scope& scope = wiring.scope;
  const std::string prefix = wiring.prefix();
  for (const DerivedFormula& derived : instance.declaration().derived) {
    const bool vector = is_vector(derived, instance.declaration());
    const Value formula = wiring.own_formula(derived.name, derived.formula);
    const Value* flag = instance.resolved().find(derived.flag);
    const bool used = !wiring.ignored.contains(derived.name) &&
                      (derived.flag.empty() || (flag != nullptr && flag->number != 0));
    Definition definition{formula, "a name published by " + instance.table().key,
                          [&scope, formula, vector, used, prefix] {
                            return used ? scope.read(formula, vector, prefix) : zero(scope, vector);
                          }};
    define(scope, prefix + derived.name, vector, definition);
    if (derived.published) {
      definition.provider = instance.table().key;
      define(scope, derived.name, vector, definition);
    }
  }
}

void add_input(Wiring& wiring, const ArgumentSlot& slot) {
  Instance& instance = wiring.instance;
  Names& names = wiring.scope.names;
  const std::string name = wiring.prefix() + slot.name;
  const Meaning& meaning = names.resolve(name, instance.table());
  Argument argument{{}, false, names.find(name)->source, nullptr};
  if (slot.role == ArgumentSlot::Role::own_input) {
    argument.implicit = instance.declaration().derived[slot.index].is_implicit;
    argument.is_own = true;
  } else if (instance.resolved().find(slot.name) != nullptr) {
    argument.declared = &instance.declaration().parameters[slot.index];
    argument.implicit = argument.declared->is_implicit;
  }
  // Unless its inputs wire it so, a physics does not depend on itself.
  std::ranges::copy_if(meaning.wires, std::inserter(instance.wires, instance.wires.end()),
                       [&](const std::string& wire) {
                         return slot.role == ArgumentSlot::Role::input ||
                                names.find(wire)->provider != instance.table().key;
                       });
  for (const Expression component : meaning.components) {
    argument.expression = wiring.formulas.checked(
        component, argument.source, {false, wiring.physics.active, true, true, argument.declared});
    wiring.physics.arguments.push_back(argument);
  }
}

} // namespace

Value Wiring::own_formula(const std::string& name, const std::string& text) const {
  Value formula = child_of(instance.table(), name);
  formula.type = Value::Type::text;
  formula.text = text;
  if (text.starts_with('[') && text.ends_with(']')) {
    formula.type = Value::Type::list;
    std::string item;
    int depth = 0;
    for (const char next : text.substr(1)) {
      depth += static_cast<int>(next == '(') - static_cast<int>(next == ')');
      if (next == ']' || (next == ',' && depth == 0)) {
        formula.items.push_back(own_formula(name, std::exchange(item, {})));
      } else {
        item += next;
      }
    }
  }
  return formula;
}

int Wiring::place_of_field(const std::string& name) const {
  const auto found = std::ranges::find(declared, name, &FieldDeclaration::name);
  return found == declared.end() ? -1 : static_cast<int>(found - declared.begin());
}

void declare_physics(Wiring& wiring, FamilyOf family_of) {
  const Value& table = wiring.instance.table();
  Physics& physics = wiring.physics;
  physics.name = table.name;
  physics.source = table;
  physics.equation = std::make_unique<GuardedPhysics>(wiring.instance);
  physics.active = active_cells(*wiring.scope.mesh, table.find("region"));
  hear_traits(wiring);
  declare_fields(wiring, family_of);
  declare_inputs(wiring);
  declare_derived(wiring);
}

void fill_arguments(Wiring& wiring) {
  const Declaration& declaration = wiring.instance.declaration();
  for (const DerivedFormula& derived : declaration.derived) {
    if (derived.published) {
      wiring.scope.names.resolve(derived.name, wiring.instance.table());
    }
  }
  const int dimension = wiring.mesh.dimension();
  Expressions& expressions = wiring.scope.expressions;
  std::vector<Argument>& arguments = wiring.physics.arguments;
  const auto add_variable = [&](Variable variable, bool implicit) {
    arguments.push_back({expressions.variable(variable), implicit, {}, nullptr});
  };
  for (int i = 0; i < dimension; ++i) {
    add_variable({Variable::Kind::normal, 0, i}, false);
  }
  for (int i = 0; i < dimension * dimension; ++i) {
    add_variable({Variable::Kind::metric, 0, i}, false);
  }
  for (const FieldDeclaration& declared : declaration.fields) {
    const int place = wiring.place_of_field(declared.name);
    if (place < 0) {
      arguments.insert(arguments.end(), detail::rows_per_component_in(dimension),
                       {expressions.constant(0), true, {}, nullptr});
      continue;
    }
    const int field = wiring.physics.fields[place];
    for (int i = 0; i < wiring.fields[field].components; ++i) {
      add_variable({Variable::Kind::field, field, i}, true);
      for (int axis = 0; axis < dimension; ++axis) {
        add_variable({Variable::Kind::field, field, i, derivative_along(axis)}, true);
      }
      add_variable({Variable::Kind::field, field, i, Derivative::rate}, true);
    }
  }
  wiring.physics.first_input = static_cast<int>(arguments.size());
  for (const ArgumentSlot& slot : ArgumentLayout(declaration, wiring.mesh.dimension()).slots) {
    if (slot.role == ArgumentSlot::Role::boundary_input) {
      arguments.insert(arguments.end(), slot.components,
                       {expressions.constant(0), true, {}, nullptr});
    } else if (slot.role == ArgumentSlot::Role::matrix) {
      add_matrix_arguments(wiring, declaration.parameters[slot.index].name, arguments.back());
    } else if (slot.role != ArgumentSlot::Role::field) {
      add_input(wiring, slot);
    }
  }
}

} // namespace thermovem
