// A law as a function in formulas, with its inputs and results checked.
#pragma once

#include "framework/kernel/graph/instance.hpp"
#include "framework/names/range.hpp"

namespace thermovem {

class CheckedLaw final : public ExternalFunction {
public:
  /// `instance` must outlive the law.
  explicit CheckedLaw(Instance& instance);

  /// Makes the law's object, and returns its call on the inputs that the case gives it.
  Expression connect(Scope& scope);

  /// Throws OutOfRange for an input outside its range or a result that is not finite.
  void evaluate(const double* const* inputs, int count, double* values) const override;
  /// A derivative that is not finite, as of a root at zero, is given as 0.
  void differentiate(const double* const* inputs, int count, int by,
                     double* derivatives) const override;
  [[nodiscard]] std::span<const double> kinks(int argument) const override;

private:
  void check_inputs(const double* const* inputs, int count) const;
  /// For a catch (...) round a call of the plugin on these points.
  [[noreturn]] void rethrow(const double* const* inputs, int count) const;
  [[noreturn]] void refuse(const double* const* inputs, int point, const std::string& why) const;

  Instance* instance_;
  std::vector<const Parameter*> inputs_;
  std::vector<Range> ranges_;
};

} // namespace thermovem
