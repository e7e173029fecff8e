// thermovem plugins: the list, one description, or the whole reference.
#include "app/command_line.hpp"
#include "app/plugin_description.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <filesystem>

namespace thermovem::app {
namespace {

using PluginsByKind = std::map<PluginKind, std::vector<const Plugin*>>;

const Plugin& load(Loader& loader, const std::string& name) {
  Value value;
  value.type = Value::Type::text;
  value.text = name;
  value.origin = "thermovem plugins";
  return loader.load(value);
}

std::string heading(PluginKind kind) {
  std::string name = kind_name(kind);
  name[0] = static_cast<char>(std::toupper(name[0]));
  return name.ends_with('s') ? name : name + "s";
}

void print_list(const PluginsByKind& plugins) {
  for (const auto& [kind, members] : plugins) {
    fmt::print("{}\n", heading(kind));
    for (const Plugin* plugin : members) {
      fmt::print("  {:<19} {}\n", plugin->name, plugin->declaration.summary);
      if (std::filesystem::path(plugin->file).parent_path() != Loader::builtin_folder()) {
        fmt::print("  {:<19} from {}\n", "", plugin->file);
      }
    }
  }
  fmt::print("\nThe built-in ones are NAME.so in {}.\n'thermovem plugins NAME' describes one.\n",
             Loader::builtin_folder());
}

void print_reference(const PluginsByKind& plugins) {
  fmt::print("# Plugin reference\n\n"
             "Generated from the plugins' declarations by `thermovem plugins --markdown > "
             "docs/reference.md`.\n\n"
             "A parameter is fixed for the run; a number may be a formula of `[parameters]`. An "
             "input is a formula\nthat is evaluated at every point, and may name fields and "
             "laws.\n");
  for (const auto& [kind, members] : plugins) {
    fmt::print("\n## {}\n", heading(kind));
    for (const Plugin* plugin : members) {
      fmt::print("\n{}", describe_as_markdown(*plugin));
    }
  }
}

/// A library that cannot be loaded is reported, and the others are still shown.
int print_all(Loader& loader, bool markdown) {
  PluginsByKind plugins;
  std::string failures;
  for (const std::string& name : loader.available()) {
    // The reference is the same whether or not the optional plugin was built.
    if (markdown && name == "petsc") {
      continue;
    }
    try {
      const Plugin& plugin = load(loader, name);
      plugins[plugin.stamp->kind].push_back(&plugin);
    } catch (const InputError& error) {
      failures += fmt::format("error: {}\n", error.what());
    }
  }
  markdown ? print_reference(plugins) : print_list(plugins);
  fmt::print(stderr, "{}", failures);
  return failures.empty() ? 0 : 2;
}

} // namespace

int plugins(const Arguments& arguments) {
  std::string name;
  std::vector<std::string> folders;
  bool markdown = false;
  CommandLine line("plugins [NAME] [options]",
                   "Lists the plugins, or describes the one with this name or path.");
  line.positional("NAME", name, false);
  line.option("plugin-path", "DIR", folders, "Look for plugins here too; may be repeated");
  line.flag("markdown", markdown, "Print the full descriptions as Markdown");
  if (!line.parse(arguments)) {
    return 0;
  }
  Loader loader(folders);
  if (name.empty()) {
    return print_all(loader, markdown);
  }
  const Plugin& plugin = load(loader, name);
  fmt::print("{}", markdown ? describe_as_markdown(plugin) : describe_as_text(plugin));
  return 0;
}

} // namespace thermovem::app
