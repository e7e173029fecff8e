// A cell's polynomials: monomials of the whitened position, and the orthonormal basis made of them.
// Whitening maps the cell's ellipse of inertia to a circle, so thin cells are as well conditioned
// as round ones.
#pragma once

#include "framework/assembly/shape.hpp"

namespace thermovem {

/// The number of polynomials in two variables up to this degree; 0 for the degrees -1 and -2.
constexpr int polynomial_count(int degree) { return (degree + 1) * (degree + 2) / 2; }

/// The place of x^i y^j in 1, x, y, x^2, xy, y^2, ...
constexpr int monomial_index(int i, int j) { return polynomial_count(i + j - 1) + j; }

/// Calls visit(i, j) for each x^i y^j of degree `from` to `to`, in order.
template <class Visit> void for_each_monomial(int from, int to, Visit visit) {
  for (int degree = from; degree <= to; ++degree) {
    for (int j = 0; j <= degree; ++j) {
      visit(degree - j, j);
    }
  }
}

/// A row for each monomial of `map (point - centre)`, and a column for each point.
void tabulate_monomials(Point centre, const std::array<Point, 2>& map,
                        std::span<const Point> points, int degree, Matrix& values);

/// The monomials' derivatives by x (axis 0) or y, as a row of monomial coefficients for each.
Matrix monomial_derivatives(const Shape& shape, int degree, int axis);

/// What the construction of the elements needs besides Shape::basis.
struct CellPolynomials {
  int order;
  Matrix monomials;                  ///< Up to degree k + 1, in the basis, as far as it reaches.
  Matrix means;                      ///< Row q, column a: weight_q basis_a(point q) / area.
  std::array<Matrix, 2> derivatives; ///< Of the basis, in the basis of degree k - 1.
  /// The paper's enhancement makes a remainder orthogonal to the highest monomials. This gives its
  /// coefficients from those up to degree k - 2. Where that would magnify them, as on a thin dart
  /// at high order, it is empty, and the highest basis polynomials take the monomials' place.
  Matrix enhancement;
};

/// From the points of the shape's rule, sets its area, centre, whitening and basis.
CellPolynomials make_basis(Shape& shape, int order);

/// The integrals of the products of the first polynomials, by the shape's finished rule. In a plane
/// that is the area times the identity.
Matrix weighted_products(const Shape& shape, int rows, int columns);

} // namespace thermovem
