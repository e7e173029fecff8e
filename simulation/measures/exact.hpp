// The table [exact]: the errors against it, and the sources that make it the solution.
#pragma once

#include "framework/assembly/physics_terms.hpp"
#include "simulation/field_formulas.hpp"
#include "simulation/measures/snapshot.hpp"

namespace thermovem {

class ExactSolution {
public:
  ExactSolution(const Value& table, Model& model);

  /// With `derive_sources`, what to add to each physics' results.
  [[nodiscard]] std::vector<std::vector<ExtraTerm>> sources(PhysicsTerms& terms, bool steady) const;

  /// The paper's errors. Where the exact field or its gradient is zero, they are absolute.
  Named<Named<double>> errors(Snapshot& snapshot) const;

private:
  [[nodiscard]] Expression at_solution(Expression formula, bool steady) const;
  double pressure_error(Snapshot& snapshot, int field) const;

  Model& model_;
  FieldFormulas formulas_;
  std::optional<Value> derive_sources_;
};

} // namespace thermovem
