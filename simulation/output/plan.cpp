#include "simulation/output/plan.hpp"

#include "framework/case/case_file.hpp"
#include "simulation/case_access.hpp"

#include <thermovem/solid_writer.hpp>

#include <algorithm>

namespace thermovem::output {
namespace {

bool declares(const Declaration& declaration, const std::string& key) {
  return std::any_of(declaration.parameters.begin(), declaration.parameters.end(),
                     [&](const Parameter& parameter) { return parameter.name == key; });
}

/// The entries of the table that the declaration knows.
Settings own_settings(const Simulation& simulation, const Declaration& declaration, Value table) {
  std::erase_if(table.items,
                [&](const Value& entry) { return !declares(declaration, entry.name); });
  return {declaration, table, evaluator_of(simulation)};
}

std::vector<const Plugin*> writers_named(const Simulation& simulation, const Value& table) {
  const Declaration declaration = output_declaration();
  const Settings settings = own_settings(simulation, declaration, table);
  std::vector<const Plugin*> plugins;
  for (const std::string& format : settings.texts("formats")) {
    Value name = settings.value("formats");
    name.type = Value::Type::text;
    name.text = format;
    name.items.clear();
    const Plugin* plugin = &loader_of(simulation).load(name, PluginKind::writer);
    if (std::find(plugins.begin(), plugins.end(), plugin) == plugins.end()) {
      plugins.push_back(plugin);
    }
  }
  return plugins;
}

/// The keys of a default writer stay valid when `formats` leaves it out.
void refuse_unknown_keys(const Simulation& simulation, const Value& table,
                         const std::vector<const Plugin*>& plugins) {
  Declaration all = output_declaration();
  const auto add_keys = [&](const std::vector<const Plugin*>& writers) {
    for (const Plugin* plugin : writers) {
      for (const Parameter& parameter : plugin->declaration.parameters) {
        if (!declares(all, parameter.name)) {
          all.parameters.push_back(parameter);
        }
      }
    }
  };
  add_keys(plugins);
  if (std::any_of(table.items.begin(), table.items.end(),
                  [&](const Value& entry) { return !declares(all, entry.name); })) {
    Value defaults = table;
    defaults.items.clear();
    add_keys(writers_named(simulation, defaults));
  }
  const Settings checked(all, table, evaluator_of(simulation));
}

void check_writer(const Plugin& plugin, const Writer& writer, const AnySolution& solution,
                  const Value& table) {
  const auto* any = dynamic_cast<const AnyWriter*>(&writer);
  if (any == nullptr && solution.dimension() == 3) {
    const Value* formats = table.find("formats");
    (formats != nullptr ? *formats : table)
        .fail("the writer '" + plugin.name +
              "' is written for 2D only, and this case is 3D; take it out of output.formats, or "
              "derive it from AnyWriter (thermovem/solid_writer.hpp) and read the mesh and the "
              "fields through AnySolution");
  }
  try {
    if (any != nullptr) {
      any->check(solution);
    }
  } catch (...) {
    rethrow_from_plugin("the writer '" + plugin.name + "'");
  }
}

} // namespace

Declaration output_declaration() {
  Declaration d;
  d.summary = "What a run writes";
  d.texts("formats", "Writer plugins; [] leaves only the summary")
      .otherwise("['vtu', 'html', 'state']");
  return d;
}

Plan read_plan(const Simulation& simulation) {
  const Value table = table_or_empty(case_table(simulation), "output");
  const auto plugins = writers_named(simulation, table);
  refuse_unknown_keys(simulation, table, plugins);
  Plan plan;
  for (const Plugin* plugin : plugins) {
    plan.writers.emplace_back(
        plugin->name, plugin->create<Writer>(own_settings(simulation, plugin->declaration, table)));
    check_writer(*plugin, *plan.writers.back().second, AnySolution::of(simulation.solution()),
                 table);
  }
  plan.profiles = read_profiles(simulation);
  return plan;
}

std::vector<Profile> read_profiles(const Simulation& simulation) {
  const Value table = table_or_empty(case_table(simulation), "profiles");
  std::vector<Profile> profiles;
  profiles.reserve(table.items.size());
  for (const Value& entry : table.items) {
    profiles.push_back(read_profile(simulation, entry));
  }
  return profiles;
}

} // namespace thermovem::output
