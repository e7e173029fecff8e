#include "framework/formula/partial_derivative.hpp"

#include <thermovem/error.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

namespace thermovem {
namespace {

class PartialDerivative final : public ExternalFunction {
public:
  PartialDerivative(std::shared_ptr<const ExternalFunction> function, int arity, int by)
      : function_(std::move(function)), arity_(arity), by_(by) {
    constexpr int highest_order = 3; // Differences of higher order would be mostly round-off.
    if (const auto* lower = dynamic_cast<const PartialDerivative*>(function_.get())) {
      order_ = lower->order_ + 1;
    }
    if (order_ > highest_order) {
      throw InputError("a law can be differentiated at most three times");
    }
  }

  void evaluate(const double* const* inputs, int count, double* values) const override {
    function_->differentiate(inputs, count, by_, values);
  }

  void differentiate(const double* const* inputs, int count, int by,
                     double* derivatives) const override {
    for (int start = 0; start < count; start += chunk) {
      const int length = std::min(chunk, count - start);
      if (difference(inputs, start, length, by, {-1, 1}, derivatives)) {
        continue;
      }
      // At an end of the valid range, one side must do.
      for (int i = start; i < start + length; ++i) {
        if (!difference(inputs, i, 1, by, {-1, 1}, derivatives) &&
            !difference(inputs, i, 1, by, {0, 1}, derivatives) &&
            !difference(inputs, i, 1, by, {-1, 0}, derivatives)) {
          derivatives[i] = 0;
        }
      }
    }
  }

  [[nodiscard]] std::span<const double> kinks(int argument) const override {
    return function_->kinks(argument);
  }

private:
  static constexpr int chunk = 64;

  /// The cube root of the round-off, relative to the argument unless that is near zero.
  static double step(double argument) { return 6e-6 * std::max(std::abs(argument), 1e-2); }

  /// The difference quotient between two offsets, in steps. False if either is out of range.
  bool difference(const double* const* inputs, int start, int count, int by,
                  std::array<int, 2> offsets, double* derivatives) const {
    std::array<const double*, most_arguments> rows{};
    for (int i = 0; i < arity_; ++i) {
      rows[i] = inputs[i] + start;
    }
    const double* centre = rows[by];
    std::array<std::array<double, chunk>, 2> arguments;
    std::array<std::array<double, chunk>, 2> values;
    for (int side = 0; side < 2; ++side) {
      for (int i = 0; i < count; ++i) {
        arguments[side][i] = centre[i] + offsets[side] * step(centre[i]);
      }
      rows[by] = arguments[side].data();
      try {
        evaluate(rows.data(), count, values[side].data());
      } catch (const OutOfRange&) {
        return false;
      }
    }
    for (int i = 0; i < count; ++i) {
      derivatives[start + i] = (values[1][i] - values[0][i]) / (arguments[1][i] - arguments[0][i]);
    }
    return true;
  }

  std::shared_ptr<const ExternalFunction> function_;
  int arity_, by_, order_ = 1;
};

} // namespace

std::shared_ptr<const ExternalFunction>
partial_derivative_of(std::shared_ptr<const ExternalFunction> function, int arity, int by) {
  return std::make_shared<PartialDerivative>(std::move(function), arity, by);
}

} // namespace thermovem
