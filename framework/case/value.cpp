// The tree of values: look-up, editing and writing as TOML.
#include "framework/case/case_file.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace thermovem {
namespace {

std::string quoted(const std::string& text) {
  std::string result = "\"";
  for (const char letter : text) {
    if (letter == '"' || letter == '\\') {
      result += {'\\', letter};
    } else if (letter == '\n') {
      result += "\\n";
    } else if (static_cast<unsigned char>(letter) < ' ' || letter == '\x7f') {
      result += fmt::format("\\u{:04x}", int{letter});
    } else {
      result += letter;
    }
  }
  return result + '"';
}

std::string toml_key(const std::string& name) {
  const auto bare = [](char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') || c == '_' ||
           c == '-';
  };
  return !name.empty() && std::ranges::all_of(name, bare) ? name : quoted(name);
}

bool is_table(const Value& value) { return value.type == Value::Type::table; }

/// A list of tables gets a line for each.
std::string entry_lines(const Value& entry) {
  std::string text = toml_key(entry.name) + " = ";
  if (entry.type != Value::Type::list || entry.items.size() < 2 || !is_table(entry.items[0])) {
    return text + to_inline_toml(entry) + "\n";
  }
  text += "[\n";
  for (const Value& item : entry.items) {
    text += "  " + to_inline_toml(item) + ",\n";
  }
  return text + "]\n";
}

/// To keep the order, only the tables at the end get headers, and only those of the top level or
/// of a table that holds nothing else.
void write_section(const Value& table, const std::string& header, std::string& text) {
  auto sections = std::find_if_not(table.items.rbegin(), table.items.rend(), is_table).base();
  if (!header.empty() && (table.items.empty() || sections != table.items.begin())) {
    sections = table.items.end();
    text += fmt::format("{}[{}]\n", text.empty() ? "" : "\n", header);
  }
  for (auto entry = table.items.begin(); entry != table.items.end(); ++entry) {
    if (entry < sections) {
      text += entry_lines(*entry);
    } else {
      write_section(*entry, (header.empty() ? "" : header + ".") + toml_key(entry->name), text);
    }
  }
}

} // namespace

const Value* Value::find(std::string_view entry) const {
  const auto found = std::ranges::find(items, entry, &Value::name);
  return type == Type::table && found != items.end() ? &*found : nullptr;
}

void Value::fail(const std::string& message) const { throw InputError(place_of(*this) + message); }

std::string place_of(const Value& value) {
  return (value.origin.empty() ? "" : value.origin + ": ") +
         (value.key.empty() ? "" : value.key + ": ");
}

Value child_of(const Value& parent, const std::string& name) {
  Value child;
  child.name = name;
  child.key = parent.key.empty() ? name : parent.key + "." + name;
  child.origin = parent.origin;
  child.folder = parent.folder;
  return child;
}

Value table_or_empty(const Value& parent, const std::string& name) {
  const Value* table = parent.find(name);
  if (table == nullptr) {
    return child_of(parent, name);
  }
  if (!is_table(*table)) {
    table->fail("must be a table: write its keys under [" + table->key + "], in single brackets");
  }
  return *table;
}

void set_entry(Value& table, Value entry) {
  const auto found = std::ranges::find(table.items, entry.name, &Value::name);
  if (found != table.items.end()) {
    *found = std::move(entry);
  } else {
    table.items.push_back(std::move(entry));
  }
}

std::string to_inline_toml(const Value& value) {
  switch (value.type) {
  case Value::Type::flag:
    return value.number != 0 ? "true" : "false";
  case Value::Type::number:
    return fmt::format("{}", value.number);
  case Value::Type::text:
    return quoted(value.text);
  default:
    break;
  }
  std::string text;
  for (const Value& item : value.items) {
    text += text.empty() ? "" : ", ";
    text += (is_table(value) ? toml_key(item.name) + " = " : "") + to_inline_toml(item);
  }
  if (is_table(value)) {
    return text.empty() ? "{}" : "{ " + text + " }";
  }
  return "[" + text + "]";
}

std::string to_toml(const Value& table) {
  std::string text;
  write_section(table, "", text);
  return text;
}

} // namespace thermovem
