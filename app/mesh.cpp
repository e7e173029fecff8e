// thermovem mesh: describes, makes and converts meshes.
#include "app/command_line.hpp"
#include "app/mesh/files.hpp"
#include "app/mesh/report.hpp"
#include "framework/case/case_file.hpp"
#include "framework/names/case_mesh.hpp"
#include "framework/repair/slits.hpp"
#include "framework/support/suggest.hpp"

#include <fmt/format.h>

#include <cstdio>
#include <filesystem>
#include <system_error>

namespace thermovem::app {
namespace {

constexpr const char* usage = R"(Usage: thermovem mesh info FILE [--json]
       thermovem mesh make CASE|GENERATOR OUT [--set KEY=VALUE]...
       thermovem mesh convert IN OUT

  info      List a mesh's counts, names and quality
  make      Write the mesh of a case, or of a generator
  convert   Repair a mesh and write it as .vtu or .off
)";

/// A case of only a [mesh] table, with `key = source` and the overrides.
Value bare_case(const char* key, const std::string& source,
                std::span<const std::string> overrides) {
  Value whole;
  whole.origin = "the command line";
  Value table = child_of(whole, "mesh");
  Value entry = child_of(table, key);
  entry.type = Value::Type::text;
  entry.text = source;
  set_entry(table, entry);
  for (const std::string& setting : overrides) {
    const std::size_t equals = setting.find('=');
    std::string name = setting.substr(0, equals);
    name.erase(name.find_last_not_of(' ') + 1);
    name.erase(0, name.starts_with("mesh.") ? 5 : 0);
    if (equals == std::string::npos || name.find('.') != std::string::npos) {
      throw InputError(fmt::format("--set {}: without a case file, expected mesh.KEY=VALUE, as in "
                                   "'mesh.cells=[8,8]' or 'mesh.boundaries={{inlet=\"x<0\"}}'",
                                   setting));
    }
    set_entry(table, parse_value(setting.substr(equals + 1), "mesh." + name, "--set"));
  }
  set_entry(whole, table);
  return whole;
}

/// `source` is a case file, or else the value of the mesh's `key`.
AnyMesh obtain_mesh(const std::string& source, const char* key, const Options& options) {
  Value whole = source.ends_with(".toml") ? read_case(source, options.overrides)
                                          : bare_case(key, source, options.overrides);
  Loader loader(options.plugin_path);
  Scope scope(table_or_empty(whole, "parameters"));
  return mesh_of_case(whole, scope, loader,
                      [](const std::string& text) { fmt::print(stderr, "note: {}\n", text); });
}

void add_source_options(CommandLine& line, Options& options) {
  line.option("set", "KEY=VALUE", options.overrides,
              "Set a key, such as mesh.dual=true; may be repeated");
  line.option("plugin-path", "DIR", options.plugin_path,
              "Look for plugins here too; may be repeated");
}

int info(const Arguments& arguments) {
  CommandLine line("mesh info FILE [options]",
                   "List the counts, names and quality of a mesh file, or of a case's mesh.");
  std::string source;
  bool json = false;
  Options options;
  line.positional("FILE", source);
  line.flag("json", json, "Print JSON");
  add_source_options(line, options);
  if (line.parse(arguments)) {
    const AnyMesh mesh = obtain_mesh(source, "file", options);
    fmt::print("{}", json ? mesh_report_json(mesh) : mesh_report_text(mesh));
  }
  return 0;
}

void tell_what_off_loses(const ShapedMesh& mesh) {
  if (!(mesh.boundaries.empty() && mesh.regions.empty())) {
    fmt::print(stderr, "note: OFF has no names for boundaries and regions; .vtu keeps them\n");
  }
  if (!mesh.arcs.empty()) {
    fmt::print(stderr, "note: OFF makes the {} curved edges straight; .vtu keeps them\n",
               mesh.arcs.size());
  }
  if (!slit_edges(mesh).empty()) {
    fmt::print(stderr, "note: without their names, the slits will be closed when this is read\n");
  }
}

int write(CommandLine& line, const char* source_name, const char* key, const Arguments& arguments) {
  std::string source;
  std::string target;
  Options options;
  line.positional(source_name, source);
  line.positional("OUT", target);
  add_source_options(line, options);
  if (!line.parse(arguments)) {
    return 0;
  }
  check_mesh_target(target);
  std::error_code absent;
  if (std::filesystem::equivalent(source, target, absent)) {
    throw InputError(target + ": this would replace the input, and lose its other data; choose "
                              "another name");
  }
  const AnyMesh mesh = obtain_mesh(source, key, options);
  write_mesh(mesh, target);
  if (!keeps_names(target)) {
    tell_what_off_loses(*mesh.plane());
  }
  fmt::print("Wrote {} cells to {}\n", mesh.cell_count(), target);
  return 0;
}

} // namespace

int mesh(const Arguments& arguments) {
  if (arguments.empty()) {
    std::fputs(usage, stderr);
    return 2;
  }
  const std::string& action = arguments[0];
  const Arguments rest(arguments.begin() + 1, arguments.end());
  if (action == "--help" || action == "-h") {
    std::fputs(usage, stdout);
    return 0;
  }
  if (action == "info") {
    return info(rest);
  }
  if (action == "make") {
    CommandLine line("mesh make CASE|GENERATOR OUT [options]",
                     "Write the mesh of a case file (.toml), or of a generator, as .vtu or .off:\n"
                     "  thermovem mesh make cvt cells.vtu --set 'mesh.cells=[32,32]'");
    return write(line, "CASE|GENERATOR", "generator", rest);
  }
  if (action == "convert") {
    CommandLine line(
        "mesh convert IN OUT [options]",
        "Repair a mesh and write it as .vtu, which keeps names and curves, or as .off.");
    return write(line, "IN", "file", rest);
  }
  throw InputError("unknown command 'mesh " + action + "'; " +
                   suggest(action, {"info", "make", "convert"}, "commands"));
}

} // namespace thermovem::app
