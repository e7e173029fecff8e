// From TOML text to the tree of values.
#include "framework/case/case_file.hpp"

#include "framework/case/syntax_hints.hpp"

#include <thermovem/files.hpp>

#include <fmt/format.h>
#include <toml++/toml.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <system_error>

namespace thermovem {
namespace {

constexpr std::size_t most_bytes = std::size_t{4} << 20U;
constexpr int deepest_nesting = 32;
constexpr std::size_t most_table_entries = 10000;

std::string too_deep() {
  return fmt::format("tables and lists are nested more than {} deep", deepest_nesting);
}

std::string_view line_of(std::string_view text, std::size_t number) {
  for (; number > 1 && text.find('\n') != std::string_view::npos; --number) {
    text.remove_prefix(text.find('\n') + 1);
  }
  return text.substr(0, text.find('\n'));
}

/// toml++ limits the nesting of brackets, but recurses once for each part of a dotted key.
bool has_endless_key(std::string_view text) {
  constexpr int most_dots = 1000;
  int dots = 0;
  return std::ranges::any_of(text, [&](char letter) {
    const bool ends_key = std::string_view("\n=,+*/(#").find(letter) != std::string_view::npos;
    dots = ends_key ? 0 : dots + (letter == '.' ? 1 : 0);
    return dots > most_dots;
  });
}

/// The parser's complaint, the line that it is about, and a remedy.
std::string explain(const toml::parse_error& error, std::string_view line) {
  constexpr std::size_t longest_shown = 200;
  std::string text(error.description());
  if (!line.empty() && line.size() <= longest_shown) {
    text += fmt::format("\n    {}", line);
  }
  return text + "\n  Hint: " + syntax_hint(line, error.description());
}

/// Fills in `value`, whose place is set. With a `file`, each node's origin is its own line.
void convert(const toml::node& node, Value& value, const std::string& file, int depth) {
  if (!file.empty() && depth > 0) {
    value.origin = fmt::format("{}:{}", file, node.source().begin.line);
  }
  if (depth > deepest_nesting) {
    value.fail(too_deep());
  }
  if (const toml::table* table = node.as_table()) {
    if (table->size() > most_table_entries) {
      value.fail(fmt::format("a table may have at most {} entries", most_table_entries));
    }
    std::vector<std::pair<std::string, const toml::node*>> entries;
    for (const auto& [name, entry] : *table) {
      entries.emplace_back(name.str(), &entry);
    }
    std::ranges::sort(entries, [](const auto& a, const auto& b) {
      return a.second->source().begin < b.second->source().begin;
    });
    for (const auto& [name, entry] : entries) {
      convert(*entry, value.items.emplace_back(child_of(value, name)), file, depth + 1);
    }
  } else if (const toml::array* list = node.as_array()) {
    value.type = Value::Type::list;
    for (const toml::node& entry : *list) {
      Value item = child_of(value, "");
      item.key = fmt::format("{}[{}]", value.key, value.items.size());
      convert(entry, value.items.emplace_back(std::move(item)), file, depth + 1);
    }
  } else if (const auto* text = node.as_string()) {
    value.type = Value::Type::text;
    value.text = text->get();
  } else if (const auto* flag = node.as_boolean()) {
    value.type = Value::Type::flag;
    value.number = flag->get() ? 1 : 0;
  } else if (node.is_number()) {
    value.type = Value::Type::number;
    value.number = node.is_integer() ? static_cast<double>(node.as_integer()->get())
                                     : node.as_floating_point()->get();
    if (!std::isfinite(value.number)) {
      value.fail("nan and inf are not allowed; give a finite number");
    }
  } else {
    value.fail("this reads as a date or a time, which no key takes; put text in quotes");
  }
}

/// Gives `value`, whose place is set, the contents that `text` spells.
void read_value(const std::string& text, Value& value) {
  if (has_endless_key(text)) {
    value.fail(too_deep());
  }
  try {
    const toml::table document = toml::parse("value = " + text);
    const toml::node& node = *document.get("value");
    if (document.size() == 1 && !node.is_date() && !node.is_time() && !node.is_date_time()) {
      convert(node, value, "", 1);
      return;
    }
  } catch (const toml::parse_error& error) {
    // No formula or name starts like this, so it was meant as a list or a table.
    if (text.starts_with('[') || text.starts_with('{')) {
      value.fail(explain(error, text) + "\n  In a shell, put the whole KEY=VALUE in single quotes");
    }
  }
  value.type = Value::Type::text;
  value.text = text;
}

std::string trimmed(const std::string& text) {
  const std::size_t first = text.find_first_not_of(" \t");
  return first == std::string::npos ? ""
                                    : text.substr(first, text.find_last_not_of(" \t") + 1 - first);
}

/// The entry or item of `parent` that one part of a dotted key names. Missing tables are made.
Value& descend(Value& parent, const toml::path_component& part, const Value& setting) {
  if (part.type() == toml::path_component_type::array_index) {
    if (parent.type != Value::Type::list || part.index() >= parent.items.size()) {
      setting.fail(
          fmt::format("{} has no item [{}]; items are counted from 0", parent.key, part.index()));
    }
    return parent.items[part.index()];
  }
  const std::string name = trimmed(part.key());
  if (name.empty()) {
    setting.fail("a part of the key is empty; write it like physics.flow.viscosity");
  }
  if (parent.type != Value::Type::table) {
    setting.fail(fmt::format("{0} is not a table; set {0} as a whole{1}", parent.key,
                             parent.type == Value::Type::list ? ", or an item such as [0]" : ""));
  }
  if (parent.find(name) == nullptr) {
    parent.items.push_back(child_of(parent, name));
    parent.items.back().origin = setting.origin;
  }
  return *std::ranges::find(parent.items, name, &Value::name);
}

void apply_override(Value& root, const std::string& assignment) {
  const std::size_t equals = assignment.find('=');
  Value setting;
  setting.origin = "--set";
  setting.key = trimmed(assignment.substr(0, equals));
  const toml::path path(setting.key);
  if (equals == std::string::npos || setting.key.empty() || path.empty()) {
    setting.fail("write KEY=VALUE, as in discretisation.order=3");
  }
  if (path.size() > deepest_nesting) {
    setting.fail(too_deep());
  }
  Value* target = &root;
  for (const toml::path_component& part : path) {
    target = &descend(*target, part, setting);
  }
  setting.name = target->name;
  read_value(trimmed(assignment.substr(equals + 1)), setting);
  *target = std::move(setting);
}

void check_format(Value& root) {
  const Value* format = root.find("format");
  if (format == nullptr) {
    return;
  }
  const bool is_number = format->type == Value::Type::number;
  if (is_number && format->number > case_format) {
    format->fail(fmt::format("this case is in format {}, but this thermovem reads only format {}; "
                             "use a newer thermovem",
                             format->number, case_format));
  }
  if (!is_number || format->number != case_format) {
    format->fail(fmt::format("is the version of the case file, and must be {} or left out; the "
                             "files to write are chosen by output.formats",
                             case_format));
  }
  std::erase_if(root.items, [](const Value& entry) { return entry.name == "format"; });
}

} // namespace

Value read_case(const std::string& path, std::span<const std::string> overrides) {
  Value root;
  root.origin = path;
  root.folder = std::filesystem::path(path).parent_path().string();
  std::error_code no_size;
  if (std::filesystem::file_size(path, no_size) > most_bytes && !no_size) {
    root.fail(fmt::format("a case file may be at most {} MiB; is this a mesh?", most_bytes >> 20U));
  }
  const std::string text = read_text(path);
  if (text.find('\0') != std::string::npos) {
    root.fail("this is a binary file, but a case is text in TOML");
  }
  if (has_endless_key(text)) {
    root.fail(too_deep());
  }
  try {
    convert(toml::parse(text), root, path, 0);
  } catch (const toml::parse_error& error) {
    const std::size_t line = error.source().begin.line;
    throw InputError(fmt::format("{}:{}: {}", path, line, explain(error, line_of(text, line))));
  }
  return with_overrides(std::move(root), overrides);
}

Value with_overrides(Value root, std::span<const std::string> overrides) {
  for (const std::string& assignment : overrides) {
    apply_override(root, assignment);
  }
  check_format(root);
  return root;
}

Value parse_value(const std::string& text, const std::string& key, const std::string& origin) {
  Value value;
  value.key = key;
  value.name = key.substr(key.rfind('.') + 1);
  value.origin = origin;
  read_value(text, value);
  return value;
}

} // namespace thermovem
