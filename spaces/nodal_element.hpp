// The enhanced nodal virtual space of order k on one cell.
//
// Its degrees of freedom are the values at the vertices and at the k - 1 inner Gauss-Lobatto points
// of each side, and the means of v times the cell's orthonormal polynomials up to degree k - 2.
#pragma once

#include "spaces/layouts.hpp"

namespace thermovem {

/// Each matrix has a row for each polynomial coefficient, and a column for each degree of freedom.
struct NodalProjections {
  std::array<Matrix, 2> gradient; ///< In L2, on degree k - 1.
  Matrix elliptic;                ///< In H1, on degree k, with the same mean on the boundary.
  Matrix basis_at_nodes;          ///< A row for each node and a column for each polynomial.
};

/// `degree` is that of the functions along a side: k, or more.
NodalProjections nodal_projections(const Shape& shape, const CellPolynomials& polynomials,
                                   int degree);

Element nodal_element(const Shape& shape, const CellPolynomials& polynomials,
                      const NodalProjections& projections);

/// Writes the transposes of a component's projections into Element::projections.
void store_projections(View value, const std::array<Matrix, 2>& gradient,
                       const ProjectionLayout& layout, int component, MutableView projections);

} // namespace thermovem
