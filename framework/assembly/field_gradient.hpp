// The transpose of FieldReader: from the derivatives of a number by the fields' slots at the points
// of a patch, to its derivatives by the degrees of freedom.
#pragma once

#include "framework/assembly/field_reader.hpp"

namespace thermovem {

/// It has scratch space, so each thread needs its own.
class FieldGradient {
public:
  explicit FieldGradient(const Discretisation& discretisation)
      : discretisation_(&discretisation), coefficients_(discretisation.model().fields().size()),
        has_terms_(coefficients_.size()) {}

  /// `derivatives` has one for each point of the patch.
  void add(const Patch& patch, const Slot& slot, const double* derivatives);
  /// Adds all that was given for the patch to a vector.
  void finish(const Patch& patch, std::span<double> gradient);

private:
  const Discretisation* discretisation_;
  std::vector<Matrix> coefficients_; ///< By field; see Slot.
  std::vector<char> has_terms_;
  Matrix local_;
};

/// Adds the gradient of the sum of a formula's values at some points, each times its weight. Points
/// outside own cells are left to the other members of the team, whose gradients add up.
void add_sample_gradient(const Discretisation& discretisation, Expression formula,
                         const State& state, std::span<const Location> points,
                         std::span<const double> weights, std::span<double> gradient);

} // namespace thermovem
