#include "framework/case/case_file.hpp"
#include "framework/kernel/graph/parts.hpp"
#include "framework/names/mesh_parts.hpp"

#include <algorithm>

namespace thermovem {
namespace {

/// Laws and inputs are worked out recursively, so their number is bounded.
Value limited_table(const Value& source, const std::string& name, std::size_t most) {
  Value table = table_or_empty(source, name);
  if (table.items.size() > most) {
    table.fail(fmt::format("a case may have at most {} {}", most, name));
  }
  return table;
}

void sort_without_repeats(std::vector<int>& indices) {
  std::ranges::sort(indices);
  indices.erase(std::unique(indices.begin(), indices.end()), indices.end());
}

std::vector<std::string> component_names(const std::string& name, std::size_t components) {
  return components == 1 ? std::vector{name}
                         : std::vector{name + component_suffix(0), name + component_suffix(1)};
}

} // namespace

Model::Parts::Parts(const Value& case_table, Loader& plugins)
    : source(case_table), loader(&plugins), scope(table_or_empty(case_table, "parameters")) {}

Model::Model(const Value& case_table, Loader& loader)
    : parts_(std::make_unique<Parts>(case_table, loader)) {}
Model::~Model() = default;

void Model::connect(const Mesh& mesh, const std::function<void(const std::string&)>& notice) {
  Parts& parts = *parts_;
  parts.scope.mesh = &mesh;
  parts.zones = zones_of(mesh);
  std::set<int> seen;
  for (int cell = 0; cell < mesh.cell_count(); ++cell) {
    if (seen.insert(parts.zones[cell]).second) {
      parts.zone_samples.push_back(cell);
    }
  }

  const Value law_tables = limited_table(parts.source, "laws", 200);
  const Value physics_tables = limited_table(parts.source, "physics", 64);
  if (physics_tables.items.empty()) {
    physics_tables.fail("the case has no physics; add one, such as [physics.flow] with "
                        "plugin = \"navier_stokes\"");
  }
  for (const Value& table : law_tables.items) {
    Instance* instance =
        &parts.law_instances.emplace_back(table, PluginKind::law, *parts.loader, parts.scope);
    CheckedLaw* law = &parts.laws.emplace_back(*instance);
    Names::check_spelling(table.name, table);
    const auto make = [&parts, instance, law] {
      const Expression call = law->connect(parts.scope);
      parts.made.push_back(instance);
      return Meaning{{call}, {}};
    };
    parts.scope.names.define(table.name, {table, "a law", make, table.key});
  }
  for (const Value& table : physics_tables.items) {
    parts.declare_physics(table);
  }

  // A mistake in a definition is reported even if nothing uses it.
  for (const Value& table : {table_or_empty(parts.source, "parameters"), law_tables}) {
    for (const Value& entry : table.items) {
      parts.scope.names.resolve(entry.name, entry);
    }
  }
  for (const std::string& name : parts.published) {
    parts.scope.names.resolve(name, physics_tables);
  }
  for (int i = 0; i < std::ssize(parts.physics); ++i) {
    parts.fill_arguments(i);
    parts.read_boundary(i);
  }
  parts.find_groups();
  if (notice) {
    std::ranges::for_each(parts.remarks, notice);
  }
}

Expressions& Model::expressions() { return parts_->scope.expressions; }
const std::vector<Field>& Model::fields() const { return parts_->fields; }
const std::vector<Physics>& Model::physics() const { return parts_->physics; }
const std::vector<std::vector<int>>& Model::groups() const { return parts_->groups; }
const std::vector<int>& Model::region_cells(int index) const {
  return parts_->scope.regions[index].cells;
}

Expression Model::formula(const Value& value, bool on_edges, std::span<const char> cells) {
  Scope& scope = parts_->scope;
  const Expression result = scope.read(value, false).components[0];
  // Shown on its own, a law or an input is zero where its tables do not reach, as a field is.
  const Definition* named = scope.names.find(value.text);
  const bool is_component =
      named != nullptr && (!named->provider.empty() || value.text.find('.') != std::string::npos);
  return is_component && cells.empty() ? scope.without_gaps(result)
                                       : parts_->checked(result, value, {on_edges, cells});
}

std::vector<Expression> Model::vector_formula(const Value& value, bool on_edges,
                                              std::span<const char> cells) {
  std::vector<Expression> components = parts_->scope.read(value, true).components;
  for (Expression& component : components) {
    component = parts_->checked(component, value, {on_edges, cells});
  }
  return components;
}

void Model::require_fields(Expression expression, const Value& value, std::span<const char> cells) {
  parts_->checked(expression, value, {true, cells, true});
}

double Model::number(const Value& value,
                     const std::function<std::optional<double>(const std::string&)>& extra,
                     const std::vector<std::string>& extra_names) {
  if (value.type == Value::Type::number) {
    return value.number;
  }
  if (value.type != Value::Type::text) {
    value.fail("expected a number, or a formula in quotes");
  }
  // Folded in a graph of its own, so that the model's does not grow with every time step.
  Scope& scope = parts_->scope;
  Expressions folder;
  const Formula formula = parse_formula(value);
  std::vector<Expression> meanings;
  for (const std::string& name : formula.names()) {
    std::optional<double> known = extra ? extra(name) : std::nullopt;
    if (!known) {
      const Expression meaning = scope.uniform_name(name, value, extra_names);
      if (value.key.starts_with("mesh.")) {
        scope.mark_as_shaping_mesh(meaning);
      }
      known = scope.uniform_value(meaning);
    }
    meanings.push_back(folder.constant(*known));
  }
  const double result = folder.node(formula.build(folder, meanings)).value;
  if (!extra && !std::isfinite(result)) {
    value.fail(fmt::format("\"{}\" is not a finite number", value.text));
  }
  return result;
}

Settings::Evaluator Model::evaluator() {
  return [this](const Value& value) { return number(value); };
}

std::vector<int> Model::edges_named(const Value& names) const {
  const Mesh& mesh = *parts_->scope.mesh;
  std::vector<int> edges;
  for (const Value& name : name_list(names)) {
    if (name.text != "all") {
      std::ranges::copy(boundary_named(mesh, name), std::back_inserter(edges));
      continue;
    }
    for (int edge = 0; edge < std::ssize(mesh.edges); ++edge) {
      if (mesh.edges[edge].cells[1] < 0) {
        edges.push_back(edge);
      }
    }
  }
  sort_without_repeats(edges);
  return edges;
}

std::vector<int> Model::cells_named(const Value& names) const {
  std::vector<int> cells;
  for (const Value& name : name_list(names)) {
    std::ranges::copy(region_named(*parts_->scope.mesh, name), std::back_inserter(cells));
  }
  sort_without_repeats(cells);
  return cells;
}

int Model::parameter_index(const Value& name) const { return parts_->scope.parameter_index(name); }

void Model::set_parameter(int index, double value) {
  parts_->scope.set_parameter(index, value);
  parts_->follow_change();
}

void Model::set_time(double time) {
  if (time != parts_->scope.time) {
    parts_->scope.time = time;
    parts_->follow_change();
  }
}

void Model::Parts::follow_change() {
  ++revision;
  for (Instance* instance : made) {
    instance->refresh();
  }
}

double Model::uniform(Variable variable) const { return parts_->scope.uniform(variable); }
int Model::revision() const { return parts_->revision; }

std::vector<OutputField> Model::output_fields() const {
  Scope& scope = parts_->scope;
  std::vector<OutputField> result;
  const auto meaning = [&](const std::string& name) {
    return scope.names.resolve(name, {}).components;
  };
  const auto add = [&](const std::string& label, const std::string& name) {
    result.push_back({label, component_names(name, meaning(name).size())});
  };
  for (const Field& field : fields()) {
    add(field.name, field.name);
  }
  for (const Instance& law : parts_->law_instances) {
    add(law.table().name, law.table().name);
  }
  for (const std::string& name : parts_->published) {
    add(name, name);
  }
  for (const Instance& instance : parts_->physics_instances) {
    for (const Parameter& input : instance.declaration().parameters) {
      if (input.type != Parameter::Type::input || instance.resolved().find(input.name) == nullptr) {
        continue;
      }
      const std::string name = instance.table().name + "." + input.name;
      const bool varies = !scope.expressions.node(meaning(name)[0]).uniform;
      const auto taken = std::ranges::find(result, input.name, &OutputField::name);
      const bool shown = taken != result.end() && meaning(taken->formulas[0]) == meaning(name);
      if (!shown && (input.name == "viscosity" || (varies && input.lower >= 0))) {
        add(taken == result.end() ? input.name : instance.table().name + "_" + input.name, name);
      }
    }
  }
  return result;
}

Named<Expression> Model::laws() const {
  Scope& scope = parts_->scope;
  Named<Expression> result;
  for (const Instance& law : parts_->law_instances) {
    const Expression call = scope.names.resolve(law.table().name, law.table()).components[0];
    result.emplace_back(law.table().name, scope.without_gaps(call));
  }
  return result;
}

void Model::add_defaults(Value& case_table) const {
  const auto fill = [&](const std::string& kind, const std::deque<Instance>& instances) {
    Value tables = table_or_empty(case_table, kind);
    for (const Instance& instance : instances) {
      Value table = table_or_empty(tables, instance.table().name);
      for (const Value& entry : instance.resolved().items) {
        if (table.find(entry.name) == nullptr) {
          table.items.push_back(entry);
        }
      }
      set_entry(tables, std::move(table));
    }
    if (!instances.empty()) {
      set_entry(case_table, std::move(tables));
    }
  };
  fill("laws", parts_->law_instances);
  fill("physics", parts_->physics_instances);
  if (case_table.find("format") == nullptr) {
    case_table.items.insert(case_table.items.begin(),
                            parse_value(std::to_string(case_format), "format", case_table.origin));
  }
}

} // namespace thermovem
