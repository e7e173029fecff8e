// A law is one function of its declared inputs. See docs/plugins.md.
#pragma once

#include <thermovem/dual.hpp>
#include <thermovem/plugin.hpp>

#include <cstddef>
#include <span>
#include <type_traits>
#include <utility>

namespace thermovem::detail {

/// A law as the kernel sees it: plain arrays, one row of `count` points for each input.
class THERMOVEM_API Law : public Component {
public:
  [[nodiscard]] virtual int arity() const = 0;
  virtual void evaluate(const double* const* inputs, int count, double* values) const = 0;
  /// The partial derivative by input number `by`.
  virtual void differentiate(const double* const* inputs, int count, int by,
                             double* derivatives) const = 0;
};

/// Plugins built for version 0.1 derive from Law alone.
class THERMOVEM_API PiecewiseLaw : public Law {
public:
  /// The values of an input at which the law is not smooth, in increasing order.
  [[nodiscard]] virtual std::span<const double> kinks(int input) const = 0;
};

inline constexpr std::size_t most_law_inputs = 8;

/// The number of arguments of Function's call operator.
template <class Function, class... Arguments> constexpr std::size_t count_arguments() {
  if constexpr (std::is_invocable_v<const Function&, Arguments...>) {
    return sizeof...(Arguments);
  } else if constexpr (sizeof...(Arguments) < most_law_inputs) {
    return count_arguments<Function, double, Arguments...>();
  } else {
    static_assert(sizeof(Function) == 0, "a law needs `template <class Real> Real "
                                         "operator()(Real...) const` with at most 8 inputs");
    return 0;
  }
}

template <class Function, class = std::make_index_sequence<count_arguments<Function>()>>
class DifferentiatedLaw;

template <class Function, std::size_t... Input>
class DifferentiatedLaw<Function, std::index_sequence<Input...>> final : public PiecewiseLaw {
public:
  static void declare(Declaration& declaration) { Function::declare(declaration); }
  explicit DifferentiatedLaw(const Settings& settings) : function_(settings) {}

  [[nodiscard]] int arity() const override { return sizeof...(Input); }

  void evaluate([[maybe_unused]] const double* const* inputs, int count,
                double* values) const override {
    for (int i = 0; i < count; ++i) {
      values[i] = function_(inputs[Input][i]...);
    }
  }

  void differentiate([[maybe_unused]] const double* const* inputs, int count,
                     [[maybe_unused]] int by, double* derivatives) const override {
    for (int i = 0; i < count; ++i) {
      derivatives[i] = Dual(function_(Dual(inputs[Input][i], by == int{Input} ? 1 : 0)...)).slope;
    }
  }

  [[nodiscard]] std::span<const double> kinks([[maybe_unused]] int input) const override {
    if constexpr (requires {
                    requires std::is_same_v<decltype(function_.kinks(input)),
                                            std::span<const double>>;
                  }) {
      return function_.kinks(input);
    }
    return {};
  }

private:
  Function function_;
};

} // namespace thermovem::detail

/// Exports a law: a class with `declare`, a constructor from Settings and a templated call operator
/// that takes the inputs in the order declared. Outside its valid range it throws OutOfRange. One
/// that is made of pieces lists their ends in `std::span<const double> kinks(int input) const`.
#define THERMOVEM_LAW(TYPE) THERMOVEM_PLUGIN(law, thermovem::detail::DifferentiatedLaw<TYPE>)
