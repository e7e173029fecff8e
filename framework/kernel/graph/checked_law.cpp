#include "framework/kernel/graph/checked_law.hpp"

#include "framework/case/case_file.hpp"

#include <thermovem/law.hpp>

#include <algorithm>
#include <array>

namespace thermovem {
namespace {

/// The first value that is not `valid`, or -1. The usual case of none is one vectorised pass.
template <class Test> int first_failing(const double* values, int count, Test valid) {
  long invalid = 0;
  for (int i = 0; i < count; ++i) {
    invalid += valid(values[i]) ? 0 : 1;
  }
  return invalid == 0 ? -1
                      : static_cast<int>(std::find_if_not(values, values + count, valid) - values);
}

} // namespace

CheckedLaw::CheckedLaw(Instance& instance) : instance_(&instance) {
  for (const Parameter& parameter : instance.declaration().parameters) {
    if (parameter.type == Parameter::Type::input) {
      inputs_.push_back(&parameter);
      ranges_.emplace_back(parameter);
    }
  }
}

Expression CheckedLaw::connect(Scope& scope) {
  instance_->refresh();
  const int arity = instance_->as<detail::Law>().arity();
  if (arity != std::ssize(inputs_)) {
    instance_->table().fail(fmt::format("the plugin declares {} input(s), but its operator() takes "
                                        "{}; give it one argument for each input",
                                        inputs_.size(), arity));
  }
  std::vector<Expression> arguments;
  for (const Parameter* input : inputs_) {
    const Value* given = instance_->resolved().find(input->name);
    arguments.push_back(given != nullptr ? scope.scalar(*given, instance_->wires)
                                         : scope.expressions.constant(0));
  }
  // One more argument, which the law ignores, shows which parameters its settings depend on, and
  // whether on the time.
  Expression settings = scope.expressions.constant(0);
  for (const auto& number : instance_->numbers()) {
    settings = scope.expressions.add(settings, number.first);
  }
  arguments.push_back(settings);
  return scope.expressions.call(*this, arguments);
}

std::span<const double> CheckedLaw::kinks(int argument) const {
  const auto* law = dynamic_cast<const detail::PiecewiseLaw*>(&instance_->as<detail::Law>());
  return law != nullptr && argument < std::ssize(inputs_) ? law->kinks(argument)
                                                          : std::span<const double>();
}

void CheckedLaw::refuse(const double* const* inputs, int point, const std::string& why) const {
  std::string where;
  for (std::size_t i = 0; i < inputs_.size(); ++i) {
    where +=
        fmt::format("{}{} = {:.9g}", i == 0 ? " (at " : ", ", inputs_[i]->name, inputs[i][point]);
  }
  throw OutOfRange(place_of(instance_->table()) + why + where + (where.empty() ? "" : ")"));
}

void CheckedLaw::check_inputs(const double* const* inputs, int count) const {
  for (std::size_t i = 0; i < inputs_.size(); ++i) {
    const Range range = ranges_[i];
    const int point =
        first_failing(inputs[i], count, [range](double value) { return range.contains(value); });
    if (point >= 0) {
      refuse(inputs, point, inputs_[i]->name + " " + range.complaint(inputs[i][point]));
    }
  }
}

void CheckedLaw::rethrow(const double* const* inputs, int count) const {
  try {
    throw;
  } catch (const OutOfRange& error) {
    if (count == 1) {
      refuse(inputs, 0, error.what());
    }
    // Point by point, to name the one at fault.
    for (int point = 0; point < count; ++point) {
      std::array<const double*, detail::most_law_inputs> rows{};
      for (std::size_t i = 0; i < inputs_.size(); ++i) {
        rows[i] = inputs[i] + point;
      }
      double value = 0;
      evaluate(rows.data(), 1, &value);
    }
    throw OutOfRange(place_of(instance_->table()) + error.what());
  } catch (...) {
    rethrow_from_plugin(instance_->table().key);
  }
}

void CheckedLaw::evaluate(const double* const* inputs, int count, double* values) const {
  check_inputs(inputs, count);
  try {
    instance_->as<detail::Law>().evaluate(inputs, count, values);
  } catch (...) {
    rethrow(inputs, count);
  }
  const int point = first_failing(values, count, [](double value) { return std::isfinite(value); });
  if (point >= 0) {
    refuse(inputs, point, "the law's value is not a finite number");
  }
}

void CheckedLaw::differentiate(const double* const* inputs, int count, int by,
                               double* derivatives) const {
  if (by >= std::ssize(inputs_)) {
    std::fill_n(derivatives, count, 0);
    return;
  }
  check_inputs(inputs, count);
  try {
    instance_->as<detail::Law>().differentiate(inputs, count, by, derivatives);
  } catch (...) {
    rethrow(inputs, count);
  }
  for (int i = 0; i < count; ++i) {
    derivatives[i] = std::isfinite(derivatives[i]) ? derivatives[i] : 0;
  }
}

} // namespace thermovem
