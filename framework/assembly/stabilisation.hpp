// The stabilisation S of an element, applied to a cell's degrees of freedom.
//
// S is the sum of (I - D P)^T W (I - D P) over the components, and of E^T E. P is the projection,
// D gives a polynomial's nodal values, and W is diagonal. E gives what the projection leaves of any
// inner moments that count too. These factors take far less room than the matrix.
#pragma once

#include "framework/assembly/shape.hpp"
#include "framework/dense/matrix_vector.hpp"
#include "framework/kernel/dofs/space.hpp"

namespace thermovem {

/// It has scratch space, so each thread needs its own.
class Stabiliser {
public:
  /// y = S x
  void apply(const Element& element, const ProjectionLayout& layout, const double* x, double* y);
  /// For a caller that applies the element's projections to some moments anyway: sets y, and adds
  /// to the moments, so that S x is y plus the projections times what was added. `projected` has
  /// the coefficients of x.
  void split(const Element& element, const ProjectionLayout& layout, const double* x,
             const double* projected, double* y, double* moments);
  /// The same for scale basis^T S basis: it is what is added to `result`, plus projected^T times
  /// what is added to `moments`. `projected` has the coefficients of each column of the basis.
  void split_matrix(double scale, const Element& element, const ProjectionLayout& layout,
                    View basis, View projected, MutableView result, MutableView moments);

private:
  Matrix coefficients_, defects_, weighted_, moments_;
};

} // namespace thermovem
