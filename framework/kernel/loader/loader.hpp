// Finds plugin libraries, checks their stamps and makes their components.
#pragma once

#include <thermovem/plugin.hpp>
#include <thermovem/solution.hpp>

#include <memory>

namespace thermovem {

struct Plugin {
  std::string name, file;
  const PluginStamp* stamp = nullptr;
  Declaration declaration;

  /// `Interface` is the base class of the plugin's kind. A foreign exception from the plugin
  /// becomes an InputError that names it.
  template <class Interface>
  [[nodiscard]] std::unique_ptr<Interface> create(const Settings& settings) const {
    return std::unique_ptr<Interface>(static_cast<Interface*>(create_component(settings)));
  }
  [[nodiscard]] Component* create_component(const Settings& settings) const;
};

/// "law", "mesh reader", ...
std::string kind_name(PluginKind kind);

/// For a catch (...) round a call into a plugin: thermovem's own errors and std::bad_alloc pass,
/// and anything else becomes an InputError that names the component.
[[noreturn]] void rethrow_from_plugin(const std::string& component);

class Loader {
public:
  using Notice = std::function<void(const std::string&)>;

  /// Searches these folders, then THERMOVEM_PLUGIN_PATH, then the installation's own. `notice`
  /// hears of a plugin that hides another of its name; without it, standard error does.
  explicit Loader(const std::vector<std::string>& folders, Notice notice = {});

  /// `name` is a text value: a plugin's name, or a path (with a slash) to its library. Errors are
  /// reported at its place. Libraries are loaded once and never unloaded.
  const Plugin& load(const Value& name, PluginKind kind);
  /// The same, for a plugin of whatever kind.
  const Plugin& load(const Value& name);

  /// In three dimensions a physics is the library NAME.3d.so, which lies beside NAME.so.
  const Plugin& load_physics(const Value& name, int dimension);
  /// The names of all libraries in the search path, sorted. Loads none.
  [[nodiscard]] std::vector<std::string> available() const;
  [[nodiscard]] std::vector<PluginUse> loaded() const;
  /// The folder of the plugins that ship with thermovem.
  static const std::string& builtin_folder();

private:
  [[nodiscard]] std::string find(const Value& name) const;

  std::vector<std::string> folders_;
  Notice notice_;
  std::map<std::string, Plugin> plugins_;
  std::map<std::string, Plugin> solids_; ///< By the file of their twin in two dimensions.
};

} // namespace thermovem
