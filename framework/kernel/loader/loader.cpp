#include "framework/kernel/loader/loader.hpp"

#include "framework/kernel/loader/library.hpp"
#include "framework/kernel/loader/validate.hpp"
#include "framework/support/launcher.hpp"
#include "framework/support/suggest.hpp"

#include <thermovem/law.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <new>
#include <set>
#include <sstream>
#include <system_error>

namespace thermovem {
namespace {

namespace fs = std::filesystem;

constexpr const char* suffix = ".so";
constexpr const char* solid_suffix = ".3d.so"; ///< Of a physics, compiled for three dimensions.

/// Absolute, without links or a last slash, so that one place has one name.
std::string normal(const fs::path& path) {
  std::error_code error;
  const fs::path real = fs::canonical(path, error);
  return error ? fs::absolute(path).lexically_normal() : real;
}

fs::file_type type_of(const fs::path& path) {
  std::error_code ignored;
  return fs::status(path, ignored).type();
}

bool is_file(const fs::path& path) { return type_of(path) == fs::file_type::regular; }

std::vector<std::string> environment_folders() {
  const char* path = std::getenv("THERMOVEM_PLUGIN_PATH");
  std::istringstream entries(path != nullptr ? path : "");
  std::vector<std::string> folders;
  for (std::string entry; std::getline(entries, entry, ':');) {
    // To a shell an empty entry is the working directory. It is the usual trace of "$OLD:new".
    if (!entry.empty()) {
      folders.push_back(entry);
    }
  }
  return folders;
}

std::string file_at(const Value& path) {
  const fs::path file = fs::absolute(fs::path(path.folder) / path.text);
  if (!is_file(file)) {
    path.fail(fmt::format("plugin not found: {} is not a file", file.lexically_normal().string()));
  }
  return fs::path(normal(file.parent_path())) / file.filename();
}

std::string advice_for_missing(const std::string& name, const std::vector<std::string>& available) {
  if (name == "petsc") {
    return "It is optional: build it with './quickstart --mpi build', or configure with "
           "-DTHERMOVEM_PETSC=ON";
  }
  if (name.ends_with(suffix)) {
    return fmt::format("Write \"{}\" to search these, or \"./{}\" for a path",
                       fs::path(name).stem().string(), name);
  }
  return "Add its folder with --plugin-path or THERMOVEM_PLUGIN_PATH, or check the name: " +
         suggest(name, available, "plugins");
}

Plugin open_plugin(const std::string& name, const std::string& file, int dimension) {
  Plugin plugin{name, file, &open_plugin_library(file, dimension), {}};
  try {
    plugin.stamp->declare(plugin.declaration);
  } catch (const std::exception& error) {
    throw InputError(fmt::format("threw an exception in declare(): {}", error.what()));
  } catch (...) {
    throw InputError("threw an exception of unknown type in declare()");
  }
  validate(plugin.declaration, plugin.stamp->kind);
  return plugin;
}

void check_arity(const Declaration& declaration, const detail::Law& law) {
  const auto inputs =
      std::ranges::count(declaration.parameters, Parameter::Type::input, &Parameter::type);
  if (inputs != law.arity()) {
    throw std::logic_error(
        fmt::format("the number of inputs that it declares is {}, but its call operator takes {}",
                    inputs, law.arity()));
  }
}

} // namespace

std::string kind_name(PluginKind kind) {
  constexpr std::array names{"law",    "physics",  "mesh reader",  "mesh generator",
                             "writer", "coupling", "linear solver"};
  return names.at(static_cast<std::size_t>(kind));
}

void rethrow_from_plugin(const std::string& component) {
  try {
    throw;
  } catch (const InputError&) {
    throw;
  } catch (const SystemError&) {
    throw;
  } catch (const NotConverged&) {
    throw;
  } catch (const Interrupted&) {
    throw;
  } catch (const std::bad_alloc&) {
    throw;
  } catch (const std::exception& error) {
    throw InputError(fmt::format("{} threw an exception: {}", component, error.what()));
  } catch (...) {
    throw InputError(fmt::format("{} threw an exception of unknown type", component));
  }
}

Component* Plugin::create_component(const Settings& settings) const {
  try {
    std::unique_ptr<Component> component(stamp->create(settings));
    if (stamp->kind == PluginKind::law) {
      check_arity(declaration, static_cast<const detail::Law&>(*component));
    }
    return component.release();
  } catch (...) {
    const std::string& key = settings.resolved().key;
    rethrow_from_plugin(fmt::format("{}the plugin {}", key.empty() ? "" : key + ": ", file));
  }
}

const std::string& Loader::builtin_folder() {
  static const std::string folder =
      normal(fs::path(normal(own_library_file())).parent_path() / "thermovem");
  return folder;
}

Loader::Loader(const std::vector<std::string>& folders, Notice notice)
    : notice_(std::move(notice)) {
  for (const std::string& folder : folders) {
    if (type_of(folder) != fs::file_type::directory) {
      throw InputError(fmt::format("the plugin path '{}' is not a folder; name the folder that "
                                   "holds the plugin's .so file",
                                   folder));
    }
  }
  for (const auto& list : {folders, environment_folders(), {builtin_folder()}}) {
    for (const std::string& entry : list) {
      std::string folder = normal(entry);
      if (std::ranges::find(folders_, folder) == folders_.end()) {
        folders_.push_back(std::move(folder));
      }
    }
  }
  if (!notice_) {
    notice_ = [](const std::string& text) {
      if (launched_rank() == 0) {
        fmt::print(stderr, "note: {}\n", text);
      }
    };
  }
}

std::string Loader::find(const Value& name) const {
  std::string found;
  std::string tried;
  for (const std::string& folder : folders_) {
    const std::string file = fs::path(folder) / (name.text + suffix);
    tried += (tried.empty() ? "" : ", ") + file;
    if (!is_file(file)) {
      continue;
    }
    if (found.empty()) {
      found = file;
    } else if (!fs::equivalent(found, file)) {
      notice_(fmt::format("the plugin {} hides {}", found, file));
    }
  }
  if (found.empty()) {
    name.fail(fmt::format("plugin '{}' not found; tried {}. {}", name.text, tried,
                          advice_for_missing(name.text, available())));
  }
  return found;
}

const Plugin& Loader::load(const Value& name) {
  if (name.type != Value::Type::text || name.text.empty()) {
    name.fail("expected a plugin's name in quotes; 'thermovem plugins' lists them");
  }
  const bool is_path = name.text.find('/') != std::string::npos;
  const std::string key = is_path ? file_at(name) : name.text;
  if (const auto known = plugins_.find(key); known != plugins_.end()) {
    return known->second;
  }
  const std::string file = is_path ? key : find(name);
  try {
    return plugins_.emplace(key, open_plugin(fs::path(file).stem(), file, 2)).first->second;
  } catch (const InputError& error) {
    name.fail(fmt::format("the plugin {} {}", file, error.what()));
  }
}

const Plugin& Loader::load(const Value& name, PluginKind kind) {
  const Plugin& plugin = load(name);
  if (plugin.stamp->kind != kind) {
    name.fail(fmt::format("the plugin '{}' is a {}, but a {} is needed here; 'thermovem plugins' "
                          "lists them by kind",
                          plugin.name, kind_name(plugin.stamp->kind), kind_name(kind)));
  }
  return plugin;
}

const Plugin& Loader::load_physics(const Value& name, int dimension) {
  const Plugin& plane = load(name, PluginKind::physics);
  if (dimension == 2) {
    return plane;
  }
  const std::string file = fs::path(plane.file).replace_extension(solid_suffix);
  if (const auto known = solids_.find(plane.file); known != solids_.end()) {
    return known->second;
  }
  if (!is_file(file)) {
    name.fail(fmt::format(
        "the mesh is 3D, but the physics '{}' was built for two dimensions only: there is no {}. "
        "Check that its source holds for any value of `dimension`, export it with "
        "THERMOVEM_PHYSICS_2D_3D instead of THERMOVEM_PHYSICS, and build it again with "
        "thermovem_add_plugin",
        plane.name, file));
  }
  try {
    return solids_.emplace(plane.file, open_plugin(plane.name, file, dimension)).first->second;
  } catch (const InputError& error) {
    name.fail(fmt::format("the plugin {} {}", file, error.what()));
  }
}

std::vector<std::string> Loader::available() const {
  std::set<std::string> names;
  for (const std::string& folder : folders_) {
    std::error_code unreadable;
    for (const fs::directory_entry& entry : fs::directory_iterator(folder, unreadable)) {
      if (entry.path().extension() == suffix && is_file(entry.path()) &&
          !entry.path().string().ends_with(solid_suffix)) {
        names.insert(entry.path().stem());
      }
    }
  }
  return {names.begin(), names.end()};
}

std::vector<PluginUse> Loader::loaded() const {
  std::vector<PluginUse> uses;
  uses.reserve(plugins_.size());
  for (const auto& [key, plugin] : plugins_) {
    const auto solid = solids_.find(plugin.file);
    uses.push_back({plugin.name, (solid != solids_.end() ? solid->second : plugin).file});
  }
  return uses;
}

} // namespace thermovem
