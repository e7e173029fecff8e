// A law or a physics as a case configures it.
#pragma once

#include "framework/kernel/loader/loader.hpp"
#include "framework/names/scope.hpp"

namespace thermovem {

/// Holds the plugin's object, and makes it anew when a number in its settings changes.
class Instance {
public:
  /// Loads the plugin that `table` names. `scope` must outlive the instance.
  Instance(const Value& table, PluginKind kind, Loader& loader, Scope& scope);
  Instance(const Instance&) = delete;
  Instance& operator=(const Instance&) = delete;

  /// Checks the settings and makes the object, unless there is one with the same numbers.
  void refresh();

  [[nodiscard]] const Declaration& declaration() const { return plugin_->declaration; }
  /// As written.
  [[nodiscard]] const Value& table() const { return table_; }
  /// With defaults filled in and numbers evaluated.
  [[nodiscard]] const Value& resolved() const { return resolved_; }
  /// The formulas that stand for numbers in the settings.
  [[nodiscard]] const std::map<Expression, double>& numbers() const { return numbers_; }
  template <class Interface> [[nodiscard]] const Interface& as() const {
    return static_cast<const Interface&>(*component_);
  }

  /// What its settings and inputs use.
  Wires wires;

private:
  Scope* scope_;
  Value table_, resolved_;
  const Plugin* plugin_ = nullptr;
  Declaration keys_; ///< The plugin's, and the kernel's own.
  std::map<Expression, double> numbers_;
  std::unique_ptr<Component> component_;
};

} // namespace thermovem
