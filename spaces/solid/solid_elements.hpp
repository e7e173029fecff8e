// The virtual spaces on one polyhedron, after Beirao da Veiga, Dassi and Vacca (2020).
//
// Each component of a velocity has the nodes of a scalar. With q the cell's orthonormal polynomials
// and h the cube root of its volume, the moments inside are:
//   the rotational ones, mean(u . r), for an orthonormal basis r of the vector polynomials of
//   degree k - 2 that are orthogonal to all gradients;
//   those of the divergence, h mean(q div u), for q of degree 1 to k - 1.
#pragma once

#include "framework/assembly/discretisation.hpp"
#include "spaces/polynomials.hpp"

namespace thermovem {

/// Gives a shape that has its basis its faces, and the elements that are needed.
void make_solid_elements(Shape& shape, const CellPolynomials& polynomials, Method::Needs needs);

} // namespace thermovem
