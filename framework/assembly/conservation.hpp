// The terms that make a transported scalar conserve its amount H, whose derivative is the capacity.
//
// In space: the integral of u . grad H over a cell is that of H u . n round it, which the traces
// give exactly and alike for both cells of a facet. The projections give something else. The
// difference is added, times the mean of the test function. It vanishes for a uniform field and
// for an exact solution, so the result still does not depend on the scalar's zero.
//
// In time: the scheme's difference of H takes the place of the capacity times that of the scalar.
#pragma once

#include "framework/assembly/form.hpp"

namespace thermovem {

struct ConservingTerms {
  std::vector<ExtraTerm> inside;
  std::vector<ExtraTerm> rim; ///< Round each cell.
};

ConservingTerms conserving_terms(Model& model, const Physics& physics);

/// dH/dt of a field that has a transport, as its equation takes it.
Expression storage_rate(Model& model, int field);

/// u . n for its velocity.
Expression normal_velocity(Model& model, int field);

} // namespace thermovem
