// The stabilisation S of an element, applied to a cell's degrees of freedom.
//
// On a polyhedron S is (I - D P)^T W (I - D P) for each component: P is the projection, D gives a
// polynomial's nodal values, and W is diagonal. That takes far less room and time than the matrix.
#pragma once

#include "framework/assembly/shape.hpp"
#include "framework/dense/matrix_vector.hpp"
#include "framework/kernel/dofs/space.hpp"

namespace thermovem {

/// It has scratch space, so each thread needs its own.
class Stabiliser {
public:
  /// y = S x
  void apply(const Element& element, const ProjectionLayout& layout, const double* x, double* y) {
    if (element.node_weights.empty()) {
      combine_rows(x, element.stabilisation, y);
    } else {
      apply_factors(element, layout, x, y);
    }
  }
  /// result = S basis, where `projected` is the transpose of the element's projections times that.
  void apply(const Element& element, const ProjectionLayout& layout, View basis, View projected,
             MutableView result);

private:
  void apply_factors(const Element& element, const ProjectionLayout& layout, const double* x,
                     double* y);

  Matrix coefficients_, defects_;
};

} // namespace thermovem
