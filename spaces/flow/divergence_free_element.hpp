// The enhanced divergence-free virtual space of order k on one cell.
//
// With q the cell's orthonormal polynomials, (X, Y) the offset from its centroid and h the square
// root of its area, the degrees of freedom are, in order:
//   both components at each node;
//   the rotational moments, mean(q u . (Y, -X)) / h, for q up to degree k - 3;
//   the divergence moments, h mean(q div u), for q of degree 1 to k - 1.
#pragma once

#include "spaces/nodal_element.hpp"

namespace thermovem {

Element divergence_free_element(const Shape& shape, const CellPolynomials& polynomials,
                                const NodalProjections& nodal);

} // namespace thermovem
