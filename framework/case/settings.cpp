#include <thermovem/settings.hpp>

#include "framework/case/case_file.hpp"
#include "framework/case/defaults.hpp"
#include "framework/support/suggest.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <limits>

namespace thermovem {
namespace {

using Evaluator = Settings::Evaluator;

std::string describe(const Value& value) {
  switch (value.type) {
  case Value::Type::flag:
    return value.number != 0 ? "true" : "false";
  case Value::Type::number:
    return fmt::format("the number {}", value.number);
  case Value::Type::text:
    return fmt::format("the text \"{}\"", value.text);
  case Value::Type::list:
    return fmt::format("a list of {}", value.items.size());
  case Value::Type::table:
    break;
  }
  return "a table";
}

void expect(const Value& value, Value::Type type, std::string_view wanted) {
  if (value.type != type) {
    value.fail(fmt::format("expected {}, but found {}", wanted, describe(value)));
  }
}

void check_range(const Parameter& parameter, const Value& value) {
  const auto refuse = [&](std::string_view relation, double bound) {
    value.fail(fmt::format("must be {} {}, but is {}", relation, bound, value.number));
  };
  if (!std::isfinite(value.number)) {
    value.fail(fmt::format("must be a finite number, but is {}", value.number));
  }
  if (parameter.lower && parameter.lower_excluded && value.number <= *parameter.lower) {
    refuse("above", *parameter.lower);
  }
  if (parameter.lower && value.number < *parameter.lower) {
    refuse("at least", *parameter.lower);
  }
  if (parameter.upper && value.number > *parameter.upper) {
    refuse("at most", *parameter.upper);
  }
}

void resolve_number(const Parameter& parameter, Value& value, const Evaluator& evaluator) {
  if (value.type == Value::Type::text && evaluator) {
    value.number = evaluator(value);
    value.type = Value::Type::number;
    value.text.clear();
  }
  expect(value, Value::Type::number, "a number");
  check_range(parameter, value);
}

void resolve_integer(const Parameter& parameter, Value& value, const Evaluator& evaluator) {
  resolve_number(parameter, value, evaluator);
  // A formula such as 0.3/0.1 misses its whole number by round-off.
  const double whole = std::round(value.number);
  if (std::abs(value.number - whole) > 1e-13 * std::abs(whole)) {
    value.fail(fmt::format("must be a whole number, but is {}", value.number));
  }
  constexpr int largest = std::numeric_limits<int>::max();
  if (std::abs(whole) > largest) {
    value.fail(fmt::format("must lie between -{0} and {0}, but is {1}", largest, whole));
  }
  value.number = whole;
}

void check_text(const Parameter& parameter, const Value& value) {
  expect(value, Value::Type::text, "text in quotes");
  const auto& choices = parameter.choices;
  if (!choices.empty() && std::ranges::find(choices, value.text) == choices.end()) {
    value.fail(fmt::format("unknown choice '{}'; {}", value.text,
                           suggest(value.text, choices, "choices")));
  }
}

void check_list(const Parameter& parameter, const Value& value, std::string_view of) {
  const std::string count = parameter.length ? fmt::format("{} ", *parameter.length) : "";
  if (value.type != Value::Type::list ||
      (parameter.length && std::ssize(value.items) != *parameter.length)) {
    value.fail(fmt::format("expected a list of {}{} in square brackets, but found {}", count, of,
                           describe(value)));
  }
}

void resolve(const Parameter& parameter, Value& value, const Evaluator& evaluator) {
  switch (parameter.type) {
  case Parameter::Type::number:
    return resolve_number(parameter, value, evaluator);
  case Parameter::Type::integer:
    return resolve_integer(parameter, value, evaluator);
  case Parameter::Type::flag:
    return expect(value, Value::Type::flag, "true or false, without quotes");
  case Parameter::Type::text:
    return check_text(parameter, value);
  case Parameter::Type::path:
    expect(value, Value::Type::text, "a file's name in quotes");
    if (value.text.empty()) {
      value.fail("the file's name is empty");
    }
    return;
  case Parameter::Type::numbers:
    check_list(parameter, value, "numbers");
    for (Value& item : value.items) {
      resolve_number(parameter, item, evaluator);
    }
    return;
  case Parameter::Type::texts:
    if (value.type == Value::Type::text) {
      Value only = value;
      value.type = Value::Type::list;
      value.text.clear();
      value.items.push_back(std::move(only));
    }
    check_list(parameter, value, "texts");
    for (const Value& item : value.items) {
      check_text(parameter, item);
    }
    return;
  case Parameter::Type::any:
  case Parameter::Type::input:
  case Parameter::Type::vector_input:
  case Parameter::Type::matrix_input:
    return;
  }
}

void refuse_unknown_keys(const Declaration& declaration, const Value& table) {
  std::vector<std::string> keys;
  for (const Parameter& parameter : declaration.parameters) {
    keys.push_back(parameter.name);
  }
  for (const Value& entry : table.items) {
    if (std::ranges::find(keys, entry.name) == keys.end()) {
      entry.fail(
          fmt::format("unknown key '{}'; {}", entry.name, suggest(entry.name, keys, "keys")));
    }
  }
}

Value default_value(const Parameter& parameter, const std::string& toml, const Value& table) {
  const std::string key = table.key.empty() ? parameter.name : table.key + "." + parameter.name;
  Value value = parse_value(toml, key, table.origin + default_mark);
  value.name = parameter.name;
  value.folder = table.folder;
  return value;
}

/// Asking for a key as something that it was not declared as is the plugin's fault.
const Value& declared_as(const Value& value, Value::Type type, std::string_view asked) {
  if (value.type != type) {
    throw std::logic_error(
        fmt::format("it reads '{}' as {}, but did not declare it so", value.name, asked));
  }
  return value;
}

} // namespace

Settings::Settings(const Declaration& declaration, const Value& table, Evaluator evaluator)
    : resolved_(table), evaluator_(std::move(evaluator)) {
  expect(table, Value::Type::table, "a table");
  refuse_unknown_keys(declaration, table);
  for (const Parameter& parameter : declaration.parameters) {
    const auto given = std::ranges::find(resolved_.items, parameter.name, &Value::name);
    if (given != resolved_.items.end()) {
      resolve(parameter, *given, evaluator_);
    } else if (parameter.fallback) {
      resolved_.items.push_back(default_value(parameter, *parameter.fallback, table));
      resolve(parameter, resolved_.items.back(), evaluator_);
    } else if (parameter.required) {
      table.fail(fmt::format("the key '{}' is missing ({})", parameter.name, parameter.meaning));
    }
  }
}

bool Settings::has(std::string_view key) const { return resolved_.find(key) != nullptr; }

const Value& Settings::value(std::string_view key) const {
  if (const Value* found = resolved_.find(key)) {
    return *found;
  }
  throw std::logic_error(fmt::format(
      "it reads the key '{}', which it did not declare, or declared optional and is not given",
      key));
}

double Settings::number(std::string_view key) const {
  return declared_as(value(key), Value::Type::number, "a number").number;
}

int Settings::integer(std::string_view key) const { return static_cast<int>(number(key)); }

bool Settings::flag(std::string_view key) const {
  return declared_as(value(key), Value::Type::flag, "a flag").number != 0;
}

const std::string& Settings::text(std::string_view key) const {
  return declared_as(value(key), Value::Type::text, "text").text;
}

std::string Settings::path(std::string_view key) const {
  return std::filesystem::path(value(key).folder) / text(key);
}

std::vector<double> Settings::numbers(std::string_view key) const {
  std::vector<double> numbers;
  for (const Value& item : declared_as(value(key), Value::Type::list, "numbers").items) {
    numbers.push_back(item.number);
  }
  return numbers;
}

std::vector<std::string> Settings::texts(std::string_view key) const {
  std::vector<std::string> texts;
  for (const Value& item : declared_as(value(key), Value::Type::list, "texts").items) {
    texts.push_back(item.text);
  }
  return texts;
}

Settings Settings::nested(const Declaration& declaration, const Value& table) const {
  return {declaration, table, evaluator_};
}

void Settings::fail(std::string_view key, const std::string& message) const {
  const Value* found = resolved_.find(key);
  (found != nullptr ? *found : resolved_).fail(message);
}

} // namespace thermovem
