// The tables [accuracy] and [sensitivities].
#pragma once

#include "simulation/meshed_case.hpp"

#include <cstdint>

namespace thermovem {

struct AccuracyPlan {
  bool estimate = false;
  std::optional<double> tolerance;
  std::vector<int> targets; ///< Places in flatten(quantities).
  std::int64_t max_unknowns = 0;
  std::vector<Value> parameters; ///< The names of those to differentiate by.
};

/// Checks both tables, and writes their defaults into the case.
AccuracyPlan read_accuracy_plan(Value& case_table, MeshedCase& first);

} // namespace thermovem
