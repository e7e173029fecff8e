// A table of a case file, checked against a declaration.
#pragma once

#include <thermovem/declaration.hpp>
#include <thermovem/error.hpp>

#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace thermovem {

/// A node of a case file that remembers where it was written.
struct Value {
  enum class Type { flag, number, text, list, table };

  Type type = Type::table;
  double number = 0; ///< A flag is 0 or 1.
  std::string text;
  std::vector<Value> items; ///< A list's items, or a table's entries in the order written.

  std::string name;   ///< Its key in the enclosing table.
  std::string key;    ///< Its full key: "physics.flow.boundary[1].on".
  std::string origin; ///< "case.toml:12", or "--set".
  std::string folder; ///< What a relative path in it is relative to.

  /// A table's entry, or null.
  [[nodiscard]] const Value* find(std::string_view entry) const;
  /// Throws InputError "ORIGIN: KEY: MESSAGE".
  [[noreturn]] void fail(const std::string& message) const;
};

class Settings {
public:
  /// Gives the value of a formula that stands where a number is expected.
  using Evaluator = std::function<double(const Value&)>;

  /// Refuses unknown and missing keys, wrong types and values out of range; fills in defaults.
  /// Inputs and `any` keys are kept as written.
  Settings(const Declaration& declaration, const Value& table, Evaluator evaluator = {});

  /// Whether the key was given or has a default.
  [[nodiscard]] bool has(std::string_view key) const;
  [[nodiscard]] double number(std::string_view key) const;
  [[nodiscard]] int integer(std::string_view key) const;
  [[nodiscard]] bool flag(std::string_view key) const;
  [[nodiscard]] const std::string& text(std::string_view key) const;
  /// Ready to open from the working directory.
  [[nodiscard]] std::string path(std::string_view key) const;
  [[nodiscard]] std::vector<double> numbers(std::string_view key) const;
  [[nodiscard]] std::vector<std::string> texts(std::string_view key) const;
  [[nodiscard]] const Value& value(std::string_view key) const;

  /// Checks a table inside an `any` key, with the same parameters in scope.
  [[nodiscard]] Settings nested(const Declaration& declaration, const Value& table) const;
  /// The table with its defaults filled in and its numbers evaluated.
  [[nodiscard]] const Value& resolved() const { return resolved_; }
  /// Throws InputError at the key's line.
  [[noreturn]] void fail(std::string_view key, const std::string& message) const;

private:
  Value resolved_;
  Evaluator evaluator_;
};

} // namespace thermovem
