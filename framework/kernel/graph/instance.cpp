#include "framework/kernel/graph/instance.hpp"

#include "framework/kernel/graph/argument_layout.hpp"

#include "framework/case/case_file.hpp"

#include <thermovem/physics_interface.hpp>

#include <algorithm>

namespace thermovem {

Instance::Instance(const Value& table, PluginKind kind, Loader& loader, Scope& scope)
    : scope_(&scope), table_(table) {
  const bool is_law = kind == PluginKind::law;
  if (table.type != Value::Type::table) {
    table.fail(is_law ? "each law needs a table of its own, as in [laws.mu] with a plugin key; a "
                        "plain formula belongs in [parameters]"
                      : "each physics needs a table of its own, as in [physics.flow] with a plugin "
                        "key");
  }
  const Value* name = table.find("plugin");
  if (name == nullptr || name->type != Value::Type::text) {
    (name == nullptr ? table : *name)
        .fail(std::string("needs a plugin's name, as in plugin = ") +
              (is_law ? "\"exponential\"" : "\"navier_stokes\"") +
              "; `thermovem plugins` lists them");
  }
  plugin_ = is_law ? &loader.load(*name, kind) : &loader.load_physics(*name, scope.dimension());
  keys_ = plugin_->declaration;
  if (!is_law && scope.dimension() == 3) {
    mark_as_solid(keys_);
  }
  keys_.text("plugin", "The plugin's name");
  if (!is_law) {
    keys_.any("region", "Where it holds").optional();
    keys_.any("boundary", "Its boundary conditions").optional();
  }
  for (const BoundaryKey& key : keys_.boundary_keys) {
    const Value* misplaced = table.find(key.name);
    if (misplaced != nullptr &&
        std::ranges::count(keys_.parameters, key.name, &Parameter::name) == 0) {
      misplaced->fail("is a boundary condition; write boundary = [{ on = \"NAME\", " + key.name +
                      " = ... }]");
    }
  }
}

void Instance::refresh() {
  const auto unchanged = [&](const auto& number) {
    return scope_->uniform_value(number.first) == number.second;
  };
  if (component_ && std::ranges::all_of(numbers_, unchanged)) {
    return;
  }
  // Shared, because a plugin may keep a copy of its settings, and the evaluator in them.
  const auto numbers = std::make_shared<std::map<Expression, double>>();
  const Settings::Evaluator evaluator = [this, numbers](const Value& value) {
    const Expression formula = scope_->uniform_scalar(value, wires);
    return (*numbers)[formula] = scope_->uniform_value(formula);
  };
  const auto create = [&](const Settings& settings) {
    component_ = plugin_->create<Component>(settings);
    resolved_ = settings.resolved();
    numbers_ = *numbers;
  };
  if (plugin_->stamp->kind == PluginKind::physics) {
    create(PhysicsSettings(keys_, table_, evaluator));
  } else {
    create(Settings(keys_, table_, evaluator));
  }
}

} // namespace thermovem
