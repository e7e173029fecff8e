#include "framework/kernel/graph/model.hpp"

#include "framework/case/case_file.hpp"
#include "framework/kernel/graph/wiring.hpp"

#include <algorithm>

namespace thermovem {

Model::Model(const Value& case_table, Loader& loader)
    : source_(case_table), loader_(loader), scope_(table_or_empty(case_table, "parameters")) {}

void Model::connect(const AnyMesh& mesh, FamilyOf family_of) {
  scope_.mesh = &mesh;
  formulas_ =
      std::make_unique<FormulaReader>(scope_, fields_, physics_, source_.find("time") != nullptr);
  components_ = std::make_unique<Components>(source_, loader_, scope_);
  physics_.resize(components_->physics.size());
  std::vector<Wiring> wirings;
  for (int index = 0; index < std::ssize(physics_); ++index) {
    Instance& instance = components_->physics[index];
    components_->make(instance);
    wirings.push_back({mesh, scope_, *formulas_, fields_, instance, physics_[index], index});
    declare_physics(wirings.back(), family_of);
  }

  // A mistake in a definition is reported even if nothing uses it.
  for (const char* table : {"parameters", "laws"}) {
    for (const Value& entry : table_or_empty(source_, table).items) {
      scope_.names.resolve(entry.name, entry);
    }
  }
  const Topology topology(mesh);
  for (Wiring& wiring : wirings) {
    fill_arguments(wiring);
    read_boundary(wiring, topology);
    read_transports(wiring);
  }
  graph_ = CouplingGraph(*components_, scope_.names);
}

void Model::set_parameter(int index, std::optional<double> value) {
  scope_.set_parameter(index, value);
  ++revision_;
  components_->refresh();
}

void Model::set_time(double time) {
  if (time != scope_.time) {
    scope_.time = time;
    ++revision_;
    components_->refresh();
  }
}

std::vector<Expression> components_of(Model& model, int field, Derivative derivative) {
  std::vector<Expression> components(model.fields()[field].components);
  for (int c = 0; c < std::ssize(components); ++c) {
    components[c] = model.expressions().variable({Variable::Kind::field, field, c, derivative});
  }
  return components;
}

std::vector<int> fields_of(const Model& model, std::span<const int> physics) {
  std::vector<int> fields;
  for (const int member : physics) {
    const std::vector<int>& own = model.physics()[member].fields;
    fields.insert(fields.end(), own.begin(), own.end());
  }
  return fields;
}

std::vector<int> multipliers_of(const Model& model, std::span<const int> physics) {
  std::vector<int> multipliers;
  for (const int field : fields_of(model, physics)) {
    if (const int multiplier = model.fields()[field].multiplier; multiplier >= 0) {
      multipliers.push_back(multiplier);
    }
  }
  return multipliers;
}

bool inputs_name(Model& model, std::span<const int> physics, std::span<const int> fields) {
  std::vector<Expression> inputs;
  for (const int member : physics) {
    const Physics& equations = model.physics()[member];
    const auto collect = [&](const std::vector<Argument>& arguments) {
      for (const Argument& input : std::span(arguments).subspan(equations.first_input)) {
        if (!input.is_own || !input.implicit) { // Those are terms of the equation itself.
          inputs.push_back(input.expression);
        }
      }
    };
    collect(equations.arguments);
    for (const BoundaryPart& part : equations.boundary) {
      collect(part.arguments);
      for (const Condition& condition : part.conditions) {
        inputs.insert(inputs.end(), condition.values.begin(), condition.values.end());
      }
    }
  }
  return std::ranges::any_of(model.expressions().variables(inputs), [&](Variable variable) {
    return variable.is_state() && std::ranges::find(fields, variable.index) != fields.end();
  });
}

} // namespace thermovem
