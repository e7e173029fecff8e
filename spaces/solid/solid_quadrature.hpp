// Quadrature on faces and on polyhedra, with positive weights and points inside.
#pragma once

#include "framework/assembly/shape.hpp"

namespace thermovem {

/// Sets the rule's points, weights and normals. It is exact to degree 2 count - 2. The two cells of
/// a face get the same points.
void face_rule(const FlatFace& face, int count, Rule& rule);

/// Sets the points and weights, exact to the same degree. A prism has the product of its base's
/// rule with Gauss points, and any other cell is cut into tetrahedra.
void polyhedron_rule(const Polyhedron& polyhedron, int count, Rule& rule);

/// Keeps no more of a polyhedron's points than there are polynomials up to this degree, and gives
/// them new positive weights that integrate those polynomials as before.
void compress_rule(int degree, Rule& rule);

} // namespace thermovem
