// thermovem new-plugin: a folder that builds as it is, from the files of templates/.
#include "app/command_line.hpp"
#include "framework/kernel/loader/loader.hpp"
#include "framework/support/suggest.hpp"
#include "simulation/output/disk.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <system_error>

namespace thermovem::app {
namespace {

namespace fs = std::filesystem;

std::string replaced(std::string text, std::string_view from, std::string_view to) {
  for (auto at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size())) {
    text.replace(at, from.size(), to);
  }
  return text;
}

/// The folder of this thermovem's CMake package, as the inside of a quoted CMake argument.
std::string package_folder() {
  std::string folder = fs::path(Loader::builtin_folder()).parent_path() / "cmake" / "thermovem";
  for (const char* special : {"\\", "\"", "$", ";"}) {
    folder = replaced(std::move(folder), special, fmt::format("\\{}", special));
  }
  return folder;
}

std::string from_template(const std::string& file, const std::string& name) {
  static const std::map<std::string, std::string> templates{
#include "templates.inc"
  };
  return replaced(replaced(templates.at(file), "@NAME@", name), "@PACKAGE@", package_folder());
}

void check_name(const std::string& name) {
  constexpr std::size_t longest = 100;
  const auto allowed = [](unsigned char c) { return std::isalnum(c) != 0 || c == '_' || c == '-'; };
  if (name.empty() || name.size() > longest || name[0] == '-' ||
      !std::ranges::all_of(name, allowed)) {
    throw InputError(fmt::format("'{}' cannot name a plugin; use up to {} letters, digits, _ and "
                                 "-, as in my_oil",
                                 name, longest));
  }
  constexpr std::array cmake_targets{"all",        "clean",      "help",         "install",
                                     "preinstall", "edit_cache", "rebuild_cache"};
  if (std::ranges::find(cmake_targets, name) != cmake_targets.end()) {
    throw InputError(fmt::format("CMake keeps the name '{}' for itself; choose another", name));
  }
}

void make_new_folder(const fs::path& folder) {
  std::error_code error;
  if (output::is_present(folder)) {
    throw InputError(fmt::format("{} exists already, and nothing was written; choose another name",
                                 folder.string()));
  }
  if (!fs::create_directories(folder, error)) {
    throw SystemError(
        fmt::format("cannot make the folder {}: {}", folder.string(), error.message()));
  }
}

} // namespace

int new_plugin(const Arguments& arguments) {
  std::string kind;
  std::string place;
  CommandLine line("new-plugin law|physics NAME",
                   "Writes the folder NAME, with a plugin that builds as it is and a case that "
                   "tests it.");
  line.positional("The kind (law or physics)", kind);
  line.positional("NAME", place);
  if (!line.parse(arguments)) {
    return 0;
  }
  if (kind != "law" && kind != "physics") {
    throw InputError(fmt::format("there is no template '{}'; {}. The other kinds of plugin have "
                                 "examples; see docs/plugins.md",
                                 kind, suggest(kind, {"law", "physics"}, "templates")));
  }
  const fs::path folder = place.ends_with('/') ? fs::path(place).parent_path() : fs::path(place);
  const std::string name = folder.filename();
  check_name(name);
  make_new_folder(folder);
  try {
    output::write_file(folder / "CMakeLists.txt", from_template("CMakeLists.txt", name), false);
    output::write_file(folder / (name + ".cpp"), from_template(kind + "/plugin.cpp", name), false);
    output::write_file(folder / "case.toml", from_template(kind + "/case.toml", name), false);
  } catch (const SystemError&) {
    std::error_code ignored;
    fs::remove_all(folder, ignored);
    throw;
  }
  fmt::print("Wrote {0}.cpp, CMakeLists.txt and case.toml. In the folder {1}:\n\n"
             "  cmake -S . -B build && cmake --build build\n"
             "  thermovem run case.toml\n",
             name, folder.string());
  return 0;
}

} // namespace thermovem::app
