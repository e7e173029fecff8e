#include "app/study/variants.hpp"

#include "framework/case/case_file.hpp"
#include "framework/repair/read_mesh_file.hpp"
#include "framework/support/suggest.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <filesystem>
#include <system_error>

namespace thermovem::app {
namespace {

constexpr int most_levels = 12;
constexpr std::size_t most_runs = 100000;

std::string trimmed(const std::string& text) {
  const std::size_t first = text.find_first_not_of(' ');
  return first == std::string::npos ? ""
                                    : text.substr(first, text.find_last_not_of(' ') - first + 1);
}

std::string toml_string(const std::string& text) {
  std::string quoted = "\"";
  for (const char c : text) {
    if (c == '"' || c == '\\' || static_cast<unsigned char>(c) < ' ') {
      quoted += fmt::format("\\u{:04x}", int{c});
    } else {
      quoted += c;
    }
  }
  return quoted + '"';
}

/// A number or a formula times a factor, in TOML.
std::string scaled(const Value& value, double factor) {
  if (value.type == Value::Type::number) {
    return fmt::format("{}", value.number * factor);
  }
  if (value.type != Value::Type::text) {
    value.fail("--refine needs a number or a formula here");
  }
  return toml_string(fmt::format("({})*{}", value.text, factor));
}

using Overrides = std::vector<std::string>;

/// Smaller sizes would not refine such a mesh where its curves, or counts of edges, set the size.
bool is_meshed_by_gmsh(const Value& mesh) {
  const Value* file = mesh.find("file");
  const Value* generator = mesh.find("generator");
  std::string extension = std::filesystem::path(file != nullptr ? file->text : "").extension();
  std::ranges::transform(extension, extension.begin(),
                         [](unsigned char c) { return char(std::tolower(c)); });
  return is_geometry_extension(extension.erase(0, 1)) ||
         (generator != nullptr && generator->text == "outline");
}

/// An extruded mesh also needs more layers.
Overrides finer_source(const Value& mesh, int level) {
  const double factor = std::ldexp(1.0, level);
  if (is_meshed_by_gmsh(mesh)) {
    const Value* given = mesh.find("refinements");
    if (given != nullptr && given->type == Value::Type::text) {
      return {"mesh.refinements=" + toml_string(fmt::format("({})+{}", given->text, level))};
    }
    return {fmt::format("mesh.refinements={}", level + (given != nullptr ? given->number : 0))};
  }
  if (const Value* size = mesh.find("size")) {
    return {"mesh.size=" + scaled(*size, 1 / factor)};
  }
  if (const Value* cells = mesh.find("cells"); cells != nullptr && !cells->items.empty()) {
    std::string counts;
    for (const Value& count : cells->items) {
      counts += (counts.empty() ? "" : ", ") + scaled(count, factor);
    }
    return {"mesh.cells=[" + counts + "]"};
  }
  mesh.fail("--refine needs a generated mesh or a .geo file; give mesh files "
            "from coarse to fine instead: --mesh coarse.msh --mesh fine.msh ...");
}

Overrides finer_mesh(const Value& mesh, int level) {
  Overrides overrides = finer_source(mesh, level);
  const Value* extrusion = mesh.find("extrude");
  if (const Value* layers = extrusion != nullptr ? extrusion->find("layers") : nullptr) {
    overrides.push_back("mesh.extrude.layers=" + scaled(*layers, std::ldexp(1.0, level)));
  }
  return overrides;
}

/// What makes each level of a series.
std::vector<Overrides> levels_of(const Value& table, const StudyRequest& request) {
  std::vector<Overrides> levels;
  const Value mesh = table_or_empty(table, "mesh");
  const auto each = [&](const std::string& list, const char* option, const std::string& key) {
    for (const std::string& value : split_list(list, option)) {
      levels.push_back({key + value});
    }
  };
  if (!request.orders.empty()) {
    each(request.orders, "--orders", "discretisation.order=");
  } else if (!request.steps.empty()) {
    const Value* time = table.find("time");
    if (time == nullptr || time->find("tolerance") != nullptr) {
      throw InputError("--steps needs a case whose [time] has a fixed step, and no tolerance");
    }
    each(request.steps, "--steps", "time.step=");
  }
  for (const std::string& file : request.meshes) {
    if (mesh.find("generator") != nullptr) {
      mesh.fail("--mesh replaces 'file', but this mesh is generated; use --refine, or add "
                "--set 'mesh={}'");
    }
    if (std::error_code ignored; !std::filesystem::exists(file, ignored)) {
      throw InputError("--mesh: there is no file '" + file + "'; give one file to each --mesh");
    }
    levels.push_back({"mesh.file=" + toml_string(file)});
  }
  for (int level = 0; level < request.levels; ++level) {
    levels.push_back(finer_mesh(mesh, level));
  }
  return levels;
}

/// A parameter may be named alone. It must exist, or a misspelt one would vary nothing.
std::string full_key(const Value& table, const std::string& key) {
  constexpr std::string_view prefix = "parameters.";
  const bool is_bare = key.find('.') == std::string::npos && table.find(key) == nullptr;
  if (!is_bare && !key.starts_with(prefix)) {
    return key;
  }
  const std::string name = is_bare ? key : key.substr(prefix.size());
  const Value parameters = table_or_empty(table, "parameters");
  if (parameters.find(name) == nullptr) {
    std::vector<std::string> names;
    for (const Value& parameter : parameters.items) {
      names.push_back(parameter.name);
    }
    throw InputError("--vary: the case has no parameter '" + name + "'; " +
                     suggest(name, names, "parameters"));
  }
  return std::string(prefix) + name;
}

std::vector<Variant> combined(const std::vector<Variant>& variants, const std::string& varied,
                              const Value& table) {
  const std::size_t equals = varied.find('=');
  if (equals == std::string::npos) {
    throw InputError("--vary: expected KEY=A,B,C, as in Ra=1e3,1e4,1e5, but got '" + varied + "'");
  }
  const std::string label = trimmed(varied.substr(0, equals));
  const std::string key = full_key(table, label) + "=";
  const auto values = split_list(varied.substr(equals + 1), "--vary " + label);
  if (variants.size() * values.size() > most_runs) {
    throw InputError(fmt::format("--vary: a study has at most {} combinations", most_runs));
  }
  std::vector<Variant> result;
  for (const Variant& variant : variants) {
    for (const std::string& value : values) {
      Variant& added = result.emplace_back(variant);
      added.choices.emplace_back(label, value);
      added.overrides.push_back(key + value);
      added.continues = key.starts_with("parameters.") && &value != &values.front();
    }
  }
  return result;
}

} // namespace

Refinement StudyRequest::refinement() const {
  const int kinds =
      int(levels != 0) + int(!meshes.empty()) + int(!orders.empty()) + int(!steps.empty());
  if (kinds > 1) {
    throw InputError(
        "give only one of --refine, --mesh, --orders and --steps; to refine at several "
        "orders, add --vary discretisation.order=2,3");
  }
  if (kinds == 0 && varied.empty()) {
    throw InputError("say what to study: --refine 4, --mesh FILE ..., --orders 2,3,4, --steps "
                     "0.1,0.05 or --vary KEY=A,B,C");
  }
  if (levels < 0 || levels > most_levels) {
    throw InputError(fmt::format("--refine takes the number of meshes, 1 to {}", most_levels));
  }
  if (!orders.empty() || !steps.empty()) {
    return orders.empty() ? Refinement::step : Refinement::order;
  }
  return kinds == 0 ? Refinement::none : Refinement::mesh;
}

std::vector<std::string> split_list(const std::string& text, const std::string& option) {
  std::vector<std::string> items(1);
  int depth = 0;
  char quote = 0;
  for (const char c : text) {
    if (quote != 0) {
      quote = c == quote ? '\0' : quote;
    } else if (c == '"' || c == '\'') {
      quote = c;
    } else if (c == ',' && depth == 0) {
      items.emplace_back();
      continue;
    } else {
      depth += int(c == '[' || c == '{' || c == '(') - int(c == ']' || c == '}' || c == ')');
    }
    items.back() += c;
  }
  for (std::string& item : items) {
    item = trimmed(item);
    if (item.empty() || depth != 0 || quote != 0) {
      throw InputError(
          fmt::format("{}: expected values with commas between them, but got '{}'", option, text));
    }
  }
  return items;
}

std::vector<Variant> list_variants(const std::string& case_file,
                                   const std::vector<std::string>& overrides,
                                   const StudyRequest& request) {
  const Refinement refinement = request.refinement();
  const Value table = read_case(case_file, overrides);
  std::vector<Variant> combinations{{{}, overrides, false}};
  for (const std::string& varied : request.varied) {
    combinations = combined(combinations, varied, table);
  }
  std::vector<Variant> variants;
  for (const Variant& combination : combinations) {
    const Value varied_table = read_case(case_file, combination.overrides);
    if (refinement == Refinement::none) {
      // A time-dependent run starts from its own initial state.
      variants.emplace_back(combination).continues &=
          !request.fresh && varied_table.find("time") == nullptr;
    }
    for (const Overrides& level : levels_of(varied_table, request)) {
      Variant& variant = variants.emplace_back(combination);
      variant.overrides.insert(variant.overrides.end(), level.begin(), level.end());
      variant.continues = false;
    }
  }
  return variants;
}

} // namespace thermovem::app
