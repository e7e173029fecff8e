// Case files: TOML in, a tree of values out, and back.
#pragma once

#include <thermovem/settings.hpp>

#include <span>

namespace thermovem {

/// The version of the case file, which its optional top-level key `format` states.
inline constexpr int case_format = 1;

/// Reads the file and applies the overrides ("KEY=VALUE") in order. `format` is checked and
/// removed.
Value read_case(const std::string& path, std::span<const std::string> overrides);

/// The same for a case that is in memory already.
Value with_overrides(Value root, std::span<const std::string> overrides);

/// One TOML value, such as a declared default. Text that is not TOML is taken as a string.
Value parse_value(const std::string& text, const std::string& key, const std::string& origin);

/// "ORIGIN: KEY: ", with which a message about the value starts.
std::string place_of(const Value& value);

/// An empty table that would stand in `parent` under this name.
Value child_of(const Value& parent, const std::string& name);

/// The table `name` of `parent`, or an empty one that reports errors at the parent's place.
Value table_or_empty(const Value& parent, const std::string& name);

/// Puts `entry` in the table, in place of any entry of the same name.
void set_entry(Value& table, Value entry);

/// A value as TOML, on one line.
std::string to_inline_toml(const Value& value);

/// A table as a TOML document that read_case reads back to the same values.
std::string to_toml(const Value& table);

} // namespace thermovem
