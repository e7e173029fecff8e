// The L2 projection of a formula on one cell or side, at the points of that patch's own rule.
#pragma once

#include "framework/assembly/fine_rule.hpp"

namespace thermovem {

/// Evaluates a program of one output that does not depend on the state. Each thread needs its own.
class ShapeSampler {
public:
  ShapeSampler(const Discretisation& discretisation, const Program& program)
      : discretisation_(discretisation), program_(program),
        reader_(discretisation, program.leaves()) {}

  /// Valid until the next call. NaN where a law is out of range.
  const double* at(Patch patch);

private:
  const Discretisation& discretisation_;
  const Program& program_;
  FieldReader reader_;
  Matrix rows_;
};

struct PatchProjection {
  std::vector<double> change; ///< From the formula's value at each point to the projection's.
  double content = 0;         ///< The integral of the formula's size.
  double missed = 0;          ///< The error of its integral by the patch's own rule.
  double error = 0;           ///< That by the fine rule, as estimated.
};

/// With `keep_sign`, see FineData::Fit::sign.
PatchProjection project_on_patch(const Discretisation& discretisation, const Program& program,
                                 Patch patch, const FineRule& fine, bool keep_sign);

} // namespace thermovem
