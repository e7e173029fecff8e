#include "simulation/uncertainty/random_inputs.hpp"

#include "framework/case/case_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <utility>

namespace thermovem::uncertainty {
namespace {

/// Losing more of a field's variance takes over 2.5% from its deviation, which shows in results.
constexpr double least_kept_variance = 0.95;
/// All but 1% of a field's variance is in waves longer than 1.7 correlation lengths, and these need
/// three or four nodes each.
constexpr double nodes_per_length = 2;
/// A few larger cells than that do no harm.
constexpr double tolerated_coarse_volume = 0.05;

double value_of(const Input& input, double standard) {
  return input.distribution == Input::Distribution::lognormal
             ? input.centre * std::exp(input.spread * standard)
             : input.centre + input.spread * standard;
}

double longest_side(const std::array<Position, 2>& box) {
  const Position sides = box[1] - box[0];
  return std::max({sides.x, sides.y, sides.z});
}

/// The share of the mesh that is in cells longer than this along some axis.
double volume_in_longer_cells(const AnyMesh& mesh, double length) {
  const Geometry geometry(mesh);
  double all = 0;
  double longer = 0;
  for (int cell = 0; cell < mesh.cell_count(); ++cell) {
    double extent = 0;
    for (int axis = 0; axis < mesh.dimension(); ++axis) {
      const auto along = [&](int vertex) { return mesh.vertex(vertex)[axis]; };
      const auto [low, high] = std::ranges::minmax(mesh.vertices_of(cell), {}, along);
      extent = std::max(extent, along(high) - along(low));
    }
    all += geometry.measure(cell);
    longer += extent > (1 + 1e-9) * length ? geometry.measure(cell) : 0;
  }
  return longer / all;
}

std::shared_ptr<RandomField> expand(const Input& input, const AnyMesh& mesh) {
  if (!input.correlation_length) {
    return nullptr;
  }
  const double side = longest_side(bounding_box(mesh));
  if (side > RandomField::longest_box * *input.correlation_length) {
    input.source.find("correlation_length")
        ->fail(fmt::format("must be at least {:g}, since the mesh is {:g} long and an expansion "
                           "spans at most {:g} correlation lengths; is it in the mesh's units?",
                           side / RandomField::longest_box, side, RandomField::longest_box));
  }
  return std::make_shared<RandomField>(mesh, *input.correlation_length, input.kept_variance,
                                       input.max_terms);
}

} // namespace

RandomInputs::RandomInputs(std::vector<Input> inputs, const AnyMesh& mesh)
    : inputs_(std::move(inputs)), mesh_(mesh), points_(mesh) {
  std::vector<std::pair<RandomVariable, int>> all;
  for (int index = 0; index < std::ssize(inputs_); ++index) {
    const Input& input = inputs_[index];
    const auto& field = fields_.emplace_back(expand(input, mesh));
    const bool is_uniform = !field && input.distribution == Input::Distribution::uniform;
    for (int term = 0; term < (field ? std::ssize(field->shares()) : 1); ++term) {
      all.push_back({{is_uniform ? Density::uniform : Density::normal, index,
                      field ? field->shares()[term] : 1},
                     term});
    }
  }
  // Sobol points are most even in their first coordinates.
  std::stable_sort(all.begin(), all.end(), [](const auto& a, const auto& b) {
    return b.second > 0 && (a.second == 0 || a.first.share > b.first.share);
  });
  for (const auto& [variable, term] : all) {
    variables_.push_back(variable);
    terms_.push_back(term);
  }
}

std::string RandomInputs::words(int input) const {
  if (!fields_[input]) {
    return inputs_[input].words;
  }
  const std::size_t terms = fields_[input]->shares().size();
  return fmt::format("a field, {}, with a correlation length of {:g}; {} term{} {:.4g}% of its "
                     "variance",
                     inputs_[input].words, *inputs_[input].correlation_length, terms,
                     terms == 1 ? " keeps" : "s keep", 100 * fields_[input]->kept_variance());
}

std::vector<Warning> RandomInputs::warnings(int order) const {
  std::vector<Warning> warnings;
  for (std::size_t index = 0; index < inputs_.size(); ++index) {
    if (!fields_[index]) {
      continue;
    }
    const Input& input = inputs_[index];
    const std::string& name = input.source.name;
    if (const double kept = fields_[index]->kept_variance(); kept < least_kept_variance) {
      warnings.push_back(
          {"unresolved",
           fmt::format("The expansion of the random field {0} keeps only {1:.3g}% of its variance, "
                       "so the field is smoother and narrower than asked for. Raise "
                       "uncertain.{0}.{2}.",
                       name, 100 * kept,
                       kept < input.kept_variance ? "max_terms" : "kept_variance")});
    }
    const double longest = order * *input.correlation_length / nodes_per_length;
    if (const double share = volume_in_longer_cells(mesh_, longest);
        share > tolerated_coarse_volume) {
      warnings.push_back(
          {"unresolved",
           fmt::format(
               "The mesh is too coarse for the random field {}: at order {}, its "
               "correlation length of {:g} needs cells no longer than {:.3g}, and {:.0f}% of "
               "the mesh has longer ones. Refine it, or raise discretisation.order.",
               name, order, *input.correlation_length, longest, 100 * share)});
    }
    if (!mesh_.images().empty()) {
      warnings.push_back(
          {"model", fmt::format("The random field {} is not periodic, so it jumps where the mesh's "
                                "periodic sides meet. Make the mesh many correlation lengths long, "
                                "so that this matters little.",
                                name)});
    }
  }
  return warnings;
}

Expression RandomInputs::field_formula(Expressions& e, int input) const {
  std::vector<Expression> arguments;
  arguments.reserve(mesh_.dimension());
  for (int axis = 0; axis < mesh_.dimension(); ++axis) {
    arguments.push_back(e.variable({Variable::Kind::position, 0, axis}));
  }
  arguments.push_back(e.variable({Variable::Kind::parameter, parameters_[input]}));
  Expression standard = e.call(fields_[input], arguments);
  const Input& of = inputs_[input];
  if (of.distribution == Input::Distribution::uniform) {
    const Expression scaled = e.divide(standard, e.constant(std::numbers::sqrt2));
    standard = e.multiply(e.constant(uniform_reach), e.apply(Operation::erf, scaled));
  }
  const Expression change = e.multiply(e.constant(of.spread), standard);
  return of.distribution == Input::Distribution::lognormal
             ? e.multiply(e.constant(of.centre), e.apply(Operation::exp, change))
             : e.add(e.constant(of.centre), change);
}

Value RandomInputs::at_medians(Value parameters) const {
  for (const Input& input : inputs_) {
    Value entry = *parameters.find(input.source.name);
    entry.type = Value::Type::number;
    entry.number = input.centre;
    set_entry(parameters, std::move(entry));
  }
  return parameters;
}

void RandomInputs::define(Scope& scope, std::optional<int> only_field) {
  parameters_.clear();
  numbers_.assign(inputs_.size(), 0);
  for (int index = 0; index < std::ssize(inputs_); ++index) {
    const Value& source = inputs_[index].source;
    parameters_.push_back(parameter_of(inputs_[index], scope));
    if (fields_[index] && only_field.value_or(index) == index) {
      const Expression formula = field_formula(scope.expressions, index);
      scope.names.forget(source.name);
      scope.names.define(source.name, {source, "a parameter", [formula] {
                                         return Meaning{{formula}, {}};
                                       }});
    }
  }
}

void RandomInputs::set(Model& model, const Draw& draw) {
  for (std::size_t i = 0; i < variables_.size(); ++i) {
    const int input = variables_[i].input;
    const double standard = i < draw.size() ? draw[i] : 0;
    if (fields_[input]) {
      fields_[input]->factors[terms_[i]] = standard;
      numbers_[input] += terms_[i] == 0 ? 1 : 0;
    } else {
      numbers_[input] = value_of(inputs_[input], standard);
    }
  }
  // A formula of two inputs may have no value while only one of them is new.
  std::vector<std::size_t> refused;
  for (std::size_t input = 0; input < inputs_.size(); ++input) {
    try {
      model.scope().set_parameter(parameters_[input], numbers_[input]);
    } catch (const OutOfRange&) {
      refused.push_back(input);
    }
  }
  for (const std::size_t input : refused) {
    model.scope().set_parameter(parameters_[input], numbers_[input]);
  }
  model.set_parameter(parameters_.back(), numbers_.back()); // The plugins follow only now.
}

std::vector<double> RandomInputs::values() const {
  std::vector<double> values = numbers_;
  const auto& [x, y, z] = points_.coordinates;
  for (std::size_t input = 0; input < inputs_.size(); ++input) {
    if (!fields_[input]) {
      continue;
    }
    std::vector<double> normal(x.size());
    fields_[input]->evaluate(std::array{x.data(), y.data(), z.data()}.data(),
                             static_cast<int>(x.size()), normal.data());
    const bool is_uniform = inputs_[input].distribution == Input::Distribution::uniform;
    values[input] = 0;
    for (std::size_t i = 0; i < normal.size(); ++i) {
      const double standard =
          is_uniform ? quantile_of(Density::uniform, probability_below(Density::normal, normal[i]))
                     : normal[i];
      values[input] += points_.weights[i] * value_of(inputs_[input], standard);
    }
  }
  return values;
}

} // namespace thermovem::uncertainty
