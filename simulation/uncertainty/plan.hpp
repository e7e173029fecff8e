// The tables [uncertain] and [sampling].
#pragma once

#include "framework/names/scope.hpp"

#include <optional>
#include <string>
#include <vector>

namespace thermovem::uncertainty {

struct Input {
  enum class Distribution { normal, lognormal, uniform };

  Value source; ///< Its entry, which has the parameter's name.
  Distribution distribution = Distribution::normal;
  /// A standard variable s gives the value centre + spread s, or centre exp(spread s) if lognormal.
  double centre = 0, spread = 0;
  std::string words; ///< The distribution, as the case has it.

  // Of a random field.
  std::optional<double> correlation_length;
  double kept_variance = 0;
  int max_terms = 0;
};

struct Sampling {
  std::string method;
  double tolerance = 0; ///< For the error of each mean, as a share of the deviation.
  int min_samples = 0, max_samples = 0, seed = 0;
  std::vector<double> quantiles;
};

struct Plan {
  std::vector<Input> inputs;
  Sampling sampling;
};

/// Checks the keys of both tables, and that the inputs are in [parameters].
Plan read_plan(const Value& case_table, Scope& scope);

/// Its index. Throws an InputError if the parameter is not one number, or if it shapes the mesh.
int parameter_of(const Input& input, Scope& scope);

} // namespace thermovem::uncertainty
