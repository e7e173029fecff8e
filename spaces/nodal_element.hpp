// The enhanced nodal virtual space of order k on one cell.
//
// Its degrees of freedom are the values at the vertices and at the k - 1 inner Gauss-Lobatto points
// of each edge, and the means of v times the orthonormal polynomials up to degree k - 2 of each
// face of a polyhedron, and of the cell.
#pragma once

#include "spaces/layouts.hpp"

namespace thermovem {

/// Each matrix has a row for each polynomial coefficient, and a column for each degree of freedom.
struct NodalProjections {
  std::array<Matrix, 3> gradient; ///< In L2, on degree k - 1.
  Matrix elliptic;                ///< In H1, on degree k, with the same mean on the boundary.
  Matrix basis_at_nodes;          ///< A row for each node and a column for each polynomial.
};

/// Of a polygon. `degree` is that of the functions along a side: k, or more.
NodalProjections nodal_projections(const Shape& shape, const CellPolynomials& polynomials,
                                   int degree);

/// Completes projections that have their basis at the nodes and, as their gradient, the boundary
/// integrals of q v n over the cell's measure. `boundary_mean` is a row with an entry for each
/// node.
void integrate_by_parts(const CellPolynomials& polynomials, View boundary_mean,
                        NodalProjections& projections);

Element nodal_element(const Shape& shape, const CellPolynomials& polynomials,
                      const NodalProjections& projections);

/// Gives an element the nodal factors of its stabilisation.
void weigh_nodes(const Shape& shape, const NodalProjections& projections, SpaceKind kind, int order,
                 Element& element);

/// Applies a projection of the nodal space to one component of a vector. `low_moments` gives that
/// component's moments from the vector's degrees of freedom.
Matrix of_component(View projection, int component, int components, View low_moments);

/// Writes the transposes of a component's projections into Element::projections.
void store_projections(View value, const std::array<Matrix, 3>& gradient,
                       const ProjectionLayout& layout, int component, MutableView projections);

} // namespace thermovem
