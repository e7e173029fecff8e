#include "framework/assembly/input_role.hpp"

#include <algorithm>
#include <cmath>

namespace thermovem {
namespace {

/// The sources or loads of a physics at a point whose arguments are in no special relation, some of
/// them raised by one for each time that they are listed.
std::vector<double> probe_sources(const Model& model, const Physics& physics, bool on_boundary,
                                  std::initializer_list<int> raised) {
  std::vector<double> arguments(physics.arguments.size());
  std::vector<double> results(physics.result_count);
  std::vector<const double*> argument_rows;
  std::vector<double*> result_rows;
  result_rows.reserve(results.size());
  for (int i = 0; i < std::ssize(arguments); ++i) {
    arguments[i] = 0.5 + 0.25 * std::sin(i) + static_cast<double>(std::ranges::count(raised, i));
    argument_rows.push_back(&arguments[i]);
  }
  for (double& result : results) {
    result_rows.push_back(&result);
  }
  const detail::Batch point{1, argument_rows.data(), nullptr, result_rows.data()};
  try {
    on_boundary ? physics.equation->boundary(point) : physics.equation->interior(point);
  } catch (const std::exception&) {
    std::ranges::fill(results, NAN); // The point means nothing to this physics.
  }
  std::vector<double> sources;
  for (const int index : physics.fields) {
    for (int c = 0; c < model.fields()[index].components; ++c) {
      sources.push_back(results[source_row(model.fields()[index], c)]);
    }
  }
  return sources;
}

} // namespace

bool inputs_interact(const Model& model, const Physics& physics, const BoundaryPart* part, int one,
                     int another) {
  const auto sources = [&](std::initializer_list<int> raised) {
    return probe_sources(model, physics, part != nullptr, raised);
  };
  const std::array at{sources({}), sources({one}), sources({another}), sources({one, another})};
  for (std::size_t i = 0; i < at[0].size(); ++i) {
    constexpr double round_off = 1e-11;
    if (!(std::abs(at[3][i] - at[2][i] - at[1][i] + at[0][i]) <=
          round_off * (std::abs(at[0][i]) + std::abs(at[3][i])))) {
      return true;
    }
  }
  return false;
}

InputRole input_role(const Model& model, const Physics& physics, const BoundaryPart* part,
                     int input) {
  const bool on_boundary = part != nullptr;
  const Argument& argument = (on_boundary ? part->arguments : physics.arguments)[input];
  const bool is_bounded =
      argument.declared != nullptr && (argument.declared->lower || argument.declared->upper);
  if (argument.is_own || is_bounded ||
      (on_boundary && argument.expression == physics.arguments[input].expression) ||
      inputs_interact(model, physics, part, input, input) ||
      probe_sources(model, physics, on_boundary, {}) ==
          probe_sources(model, physics, on_boundary, {input})) {
    return InputRole::coefficient;
  }
  InputRole role = InputRole::load;
  const int first_field = detail::geometry_rows_in(model.dimension());
  for (int row = first_field; row < physics.first_input; ++row) {
    if (inputs_interact(model, physics, part, input, row)) {
      if ((row - first_field) % detail::rows_per_component_in(model.dimension()) != 0) {
        return InputRole::coefficient;
      }
      role = InputRole::weight;
    }
  }
  return role;
}

} // namespace thermovem
