// The names that formulas may use. Each has one definition, which is worked out on first use.
#pragma once

#include "framework/formula/expressions.hpp"

#include <thermovem/settings.hpp>

#include <map>
#include <set>

namespace thermovem {

/// Names that laws and physics provide: the edges of the coupling graph.
using Wires = std::set<std::string>;

struct Meaning {
  std::vector<Expression> components; ///< One, or a vector's.
  Wires wires;                        ///< What it uses, directly or through parameters.
};

struct Definition {
  Value source;     ///< Only its place matters.
  std::string role; ///< "a parameter", "the field of physics.heat".
  std::function<Meaning()> make;
  std::string provider{}; ///< The key of the law or physics, if the name is a wire.
  std::string remedy{};   ///< For a clash with another definition.
  /// Names to work out before `make` is called. It may ask for others, but those use the stack.
  std::vector<std::string> needs{};
};

class Names {
public:
  void define(const std::string& name, Definition definition);
  /// Also defines NAME_x, NAME_y and, of three components, NAME_z.
  void define_vector(const std::string& name, const Definition& definition, int components);
  /// Removes a definition. Returns whether a formula has used it.
  bool forget(const std::string& name);
  /// Refuses a key of the case that formulas could not spell.
  static void check_spelling(const std::string& name, const Value& source);

  [[nodiscard]] const Definition* find(const std::string& name) const;
  /// An unknown name is an error at `user`, which suggests one of the known names or of `others`.
  const Meaning& resolve(const std::string& name, const Value& user,
                         const std::vector<std::string>& others = {});

private:
  struct Entry {
    Definition definition;
    std::optional<Meaning> meaning;
    bool open = false; ///< It is on the path.
    std::size_t needs_met = 0;
  };
  using Place = std::map<std::string, Entry>::iterator;

  void open(Place place);
  void work_out(Place first);
  [[noreturn]] void refuse(const std::string& name, const Value& user,
                           std::vector<std::string> known) const;

  std::map<std::string, Entry> entries_;
  std::vector<Place> path_; ///< The definitions being worked out, each for the one before.
};

/// "_x", "_y" or "_z".
inline std::string component_suffix(int component) { return {'_', "xyz"[component]}; }
/// NAME for a scalar; NAME_x and so on for a vector's components.
inline std::string component_name(const std::string& name, std::size_t component,
                                  std::size_t count) {
  return count == 1 ? name : name + component_suffix(static_cast<int>(component));
}

} // namespace thermovem
