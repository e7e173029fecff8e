#include "app/plugin_description.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace thermovem::app {
namespace {

struct Entry {
  std::string name, takes, fallback, meaning;
};

struct Section {
  std::string title;
  std::vector<Entry> entries;
};

std::string type_name(const Parameter& parameter) {
  constexpr std::array names{
      "number",           "whole number", "true or false", "text",    "file",
      "numbers",          "texts",        "see meaning",   "formula", "vector",
      "formula or matrix"};
  const std::string name = names.at(static_cast<std::size_t>(parameter.type));
  return parameter.length ? fmt::format("{} {}", *parameter.length, name) : name;
}

std::string accepted_values(const Parameter& parameter) {
  std::string text;
  for (const std::string& choice : parameter.choices) {
    text += fmt::format("{}\"{}\"", text.empty() ? "" : " or ", choice);
  }
  if (text.empty()) {
    text = type_name(parameter);
  }
  if (parameter.lower) {
    text +=
        fmt::format(", {} {}", parameter.lower_excluded ? "above" : "at least", *parameter.lower);
  }
  if (parameter.upper) {
    text += fmt::format(", at most {}", *parameter.upper);
  }
  return text;
}

Entry entry_of(const Parameter& parameter) {
  return {parameter.name, accepted_values(parameter),
          parameter.fallback.value_or(parameter.required ? "required" : "optional"),
          parameter.meaning};
}

Entry entry_of(const BoundaryKey& key, const Declaration& declaration) {
  using enum BoundaryKey::Type;
  const auto field = std::ranges::find(declaration.fields, key.field, &FieldDeclaration::name);
  const bool vector = key.type == vector_input || (key.type == fixed && !field->pressure.empty());
  std::string takes = vector ? "vector" : "formula";
  if (key.type == slip || key.type == flag) {
    takes = "true or false";
  }
  return {key.name, takes + (key.partner.empty() ? "" : ", with " + key.partner), "", key.meaning};
}

Section provided_names(const Declaration& declaration) {
  Section provided{"Provides", {}};
  for (const FieldDeclaration& field : declaration.fields) {
    std::string meaning = "The unknown";
    meaning += field.rename_key.empty() ? "" : ", renamed by the key " + field.rename_key;
    if (field.pressure.empty()) {
      provided.entries.push_back({field.name, "scalar", "", meaning});
    } else {
      provided.entries.push_back({field.name, "divergence-free vector", "", meaning});
      provided.entries.push_back({field.pressure, "scalar", "", "Its pressure"});
    }
  }
  for (const DerivedFormula& derived : declaration.derived) {
    if (derived.published) {
      provided.entries.push_back({derived.name, "scalar", "", derived.meaning});
    }
  }
  return provided;
}

std::vector<Section> sections_of(const Declaration& declaration) {
  Section parameters{"Parameters", {}};
  Section inputs{"Inputs", {}};
  Section boundary{"Boundary keys", {}};
  for (const Parameter& parameter : declaration.parameters) {
    (parameter.type >= Parameter::Type::input ? inputs : parameters)
        .entries.push_back(entry_of(parameter));
  }
  for (const BoundaryKey& key : declaration.boundary_keys) {
    boundary.entries.push_back(entry_of(key, declaration));
  }
  std::vector<Section> sections{parameters, inputs, boundary, provided_names(declaration)};
  std::erase_if(sections, [](const Section& section) { return section.entries.empty(); });
  return sections;
}

std::string markdown_text(const std::string& text) {
  std::string escaped;
  for (const char c : text) {
    if (std::string_view("\\`*|<[&").find(c) != std::string_view::npos) {
      escaped += '\\';
    }
    escaped += c == '\n' ? ' ' : c;
  }
  return escaped;
}

} // namespace

std::string describe_as_text(const Plugin& plugin) {
  std::string text =
      fmt::format("{}, a {}, from {}\n{}\n", plugin.name, kind_name(plugin.stamp->kind),
                  plugin.file, plugin.declaration.summary);
  for (const Section& section : sections_of(plugin.declaration)) {
    text += fmt::format("\n{}\n", section.title);
    for (const Entry& entry : section.entries) {
      const bool is_value = entry.fallback != "required" && entry.fallback != "optional";
      const std::string fallback =
          entry.fallback.empty() ? "" : (is_value ? "; default " : "; ") + entry.fallback;
      text += fmt::format("  {:<15} {} ({}{})\n", entry.name, entry.meaning, entry.takes, fallback);
    }
  }
  return text;
}

std::string describe_as_markdown(const Plugin& plugin) {
  std::string text =
      fmt::format("### `{}`\n\n{}\n", plugin.name, markdown_text(plugin.declaration.summary));
  for (const Section& section : sections_of(plugin.declaration)) {
    const bool defaults = !section.entries[0].fallback.empty();
    text += fmt::format("\n| {} | Value |{} Meaning |\n| --- | --- | --- |{}\n", section.title,
                        defaults ? " Default |" : "", defaults ? " --- |" : "");
    for (const Entry& entry : section.entries) {
      text += fmt::format("| `{}` | {} |{} {} |\n", entry.name, markdown_text(entry.takes),
                          defaults ? fmt::format(" {} |", markdown_text(entry.fallback)) : "",
                          markdown_text(entry.meaning));
    }
  }
  return text;
}

} // namespace thermovem::app
