#include "framework/kernel/graph/components.hpp"

#include "framework/case/case_file.hpp"

namespace thermovem {
namespace {

// Laws and inputs are worked out recursively, so their number is bounded.
constexpr std::size_t most_laws = 200;
constexpr std::size_t most_physics = 64;

Value limited_table(const Value& source, const std::string& name, std::size_t most) {
  Value table = table_or_empty(source, name);
  if (table.items.size() > most) {
    table.fail(fmt::format("a case may have at most {} {}", most, name));
  }
  return table;
}

} // namespace

Components::Components(const Value& case_table, Loader& loader, Scope& scope) {
  const Value law_tables = limited_table(case_table, "laws", most_laws);
  const Value physics_tables = limited_table(case_table, "physics", most_physics);
  if (physics_tables.items.empty()) {
    physics_tables.fail("the case has no physics; add one, such as [physics.flow] with "
                        "plugin = \"navier_stokes\"");
  }
  for (const Value& table : law_tables.items) {
    Instance* instance = &laws.emplace_back(table, PluginKind::law, loader, scope);
    CheckedLaw* law = &calls_.emplace_back(*instance);
    Names::check_spelling(table.name, table);
    const auto connect = [this, &scope, instance, law] {
      const Expression call = law->connect(scope);
      made_.push_back(instance);
      return Meaning{{call}, {}};
    };
    scope.names.define(table.name, {table, "a law", connect, table.key});
  }
  for (const Value& table : physics_tables.items) {
    physics.emplace_back(table, PluginKind::physics, loader, scope);
  }
}

void Components::make(Instance& instance) {
  instance.refresh();
  made_.push_back(&instance);
}

void Components::refresh() {
  for (Instance* instance : made_) {
    instance->refresh();
  }
}

} // namespace thermovem
