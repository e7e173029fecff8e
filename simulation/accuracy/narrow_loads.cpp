#include "simulation/accuracy/narrow_loads.hpp"

#include "framework/assembly/input_role.hpp"
#include "simulation/measures/fine_integral.hpp"

namespace thermovem {
namespace {

/// Inside the physics' region if `part` is null.
void add_load_errors(const Discretisation& discretisation, const Physics& physics,
                     const BoundaryPart* part, std::span<double> errors) {
  Model& model = discretisation.model();
  std::vector<Side> places = part != nullptr ? part->sides : std::vector<Side>();
  for (int cell = 0; part == nullptr && cell < std::ssize(physics.active); ++cell) {
    if (physics.active[cell] != 0) {
      places.push_back({cell, Rule::inside});
    }
  }
  const std::vector<Argument>& arguments = part != nullptr ? part->arguments : physics.arguments;
  for (int i = physics.first_input; i < std::ssize(arguments); ++i) {
    const Expression input = arguments[i].expression;
    if (arguments[i].is_own || !may_be_narrow(model.expressions(), input) ||
        (part != nullptr && input == physics.arguments[i].expression) ||
        input_role(model, physics, part, i) == InputRole::coefficient) {
      continue;
    }
    const OwnPatches own(discretisation, places, 0);
    for (const SeparateTerm term : separate_in_space(model.expressions(), input)) {
      FineData data(discretisation, term.factor, own.patches, FineData::Fit::moments);
      add_fine_errors(data, own.patches, discretisation.team(), errors);
    }
  }
}

} // namespace

std::vector<double> narrow_load_errors(const Discretisation& discretisation) {
  std::vector<double> errors(discretisation.mesh().cell_count());
  for (const Physics& physics : discretisation.model().physics()) {
    add_load_errors(discretisation, physics, nullptr, errors);
    for (const BoundaryPart& part : physics.boundary) {
      add_load_errors(discretisation, physics, &part, errors);
    }
  }
  return errors;
}

} // namespace thermovem
