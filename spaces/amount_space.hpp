// The polynomials that remember a transported amount. Test functions must see just what they see of
// the amount itself, so it is projected with the weights of the forms.
#pragma once

#include "spaces/field_space.hpp"

namespace thermovem {

class AmountSpace final : public FieldSpace {
public:
  using FieldSpace::FieldSpace;

private:
  void add_moments(const Shape& shape, const PointValues& function, int first,
                   double* moments) const override {
    if (!shape.outline.revolution.radial) {
      FieldSpace::add_moments(shape, function, first, moments);
      return;
    }
    const int count = dofs().moments();
    Matrix weighted(shape.rule.size(), 1);
    for (int q = 0; q < weighted.rows; ++q) {
      weighted[q][0] = shape.rule.weights[q] * function[0][first + q];
    }
    Matrix inverse(count, count);
    invert(weighted_products(shape, count, count), inverse);
    multiply_add(inverse, shape.rule.basis.by_function * weighted, {moments, count, 1, 1});
  }
};

} // namespace thermovem
