#include "solvers/equations.hpp"

#include <algorithm>

namespace thermovem {

Equations::Equations(const Setup& setup, int order)
    : setup_(setup), spaces_(order), discretisation_(setup.domain, setup.model, spaces_),
      assembler_(discretisation_, setup.offsets) {
  values.resize(discretisation_.size());
  for (const Physics& physics : setup.model.physics()) {
    for (const int field : physics.fields) {
      boundaries_.try_emplace(field, discretisation_, field);
    }
  }
}

void Equations::set_time_derivative(double factor, std::vector<double> origin) {
  time_ = {factor, std::move(origin)};
}

void Equations::set_pseudo_time(double factor, std::span<const double> origin) {
  pseudo_time_.factor = factor;
  if (factor != 0) {
    pseudo_time_.origin.assign(origin.begin(), origin.end());
  }
}

State Equations::state() {
  rates_.clear();
  for (const Rate* rate : {&time_, &pseudo_time_}) {
    if (rate->factor != 0) {
      rates_.resize(values.size());
      for (std::size_t i = 0; i < values.size(); ++i) {
        rates_[i] += rate->factor * (values[i] - rate->origin[i]);
      }
    }
  }
  return {values, rates_, time_.factor + pseudo_time_.factor};
}

void Equations::impose(int field, std::span<double> target) {
  BoundaryValues& data = boundary(field);
  data.update({values, {}, 0});
  data.impose(target);
}

std::vector<Expression> components_of(Model& model, int field, Derivative derivative) {
  std::vector<Expression> components(model.fields()[field].components());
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

bool inputs_name(Model& model, std::span<const int> physics, std::span<const int> fields) {
  std::vector<Expression> inputs;
  for (const int member : physics) {
    const Physics& equations = model.physics()[member];
    int first_input = detail::geometry_rows;
    for (const int field : equations.fields) {
      first_input += detail::rows_per_component * model.fields()[field].components();
    }
    const auto collect = [&](const std::vector<Argument>& arguments) {
      std::transform(arguments.begin() + first_input, arguments.end(), std::back_inserter(inputs),
                     [](const Argument& argument) { return argument.expression; });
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
