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

/// The same number in two or three variables.
constexpr int polynomial_count(int degree, int dimension) {
  return dimension == 2 ? polynomial_count(degree) : polynomial_count(degree) * (degree + 3) / 3;
}

struct Monomial {
  std::array<int, 3> powers;
  std::array<int, 3> lower;  ///< The place of the one with that power lowered by one, or -1.
  std::array<int, 3> higher; ///< The same, raised by one.
};

/// All up to this degree, in the order of their degrees: 1, x, y, z, x^2, xy, y^2, xz, ...
std::span<const Monomial> monomials_up_to(int degree, int dimension);

/// A row for each monomial of the whitened position, and a column for each point.
void tabulate_monomials(const Polynomials& frame, std::span<const Position> points, int degree,
                        Matrix& values);
void tabulate_monomials(const Polynomials& frame, std::span<const Point> points, int degree,
                        Matrix& values);

/// The monomials' derivatives along an axis, as a row of monomial coefficients for each.
Matrix monomial_derivatives(const Polynomials& frame, int degree, int axis);

/// What the construction of the elements needs besides Shape::basis.
struct CellPolynomials {
  int order, dimension;
  Matrix monomials;                  ///< Up to degree k + 1, in the basis, as far as it reaches.
  Matrix means;                      ///< Row q, column a: weight_q basis_a(point q) / area.
  std::array<Matrix, 3> derivatives; ///< Of the basis, in the basis of degree k - 1.
  /// The paper's enhancement makes a remainder orthogonal to the highest monomials. This gives its
  /// coefficients from those up to degree k - 2. Where that would magnify them, as on a thin dart
  /// at high order, it is empty, and the highest basis polynomials take the monomials' place.
  /// They always do on a polyhedron.
  Matrix enhancement;

  [[nodiscard]] int count(int degree) const { return polynomial_count(degree, dimension); }
};

/// From the points and weights of a rule, sets the measure, the centre and the whitening.
void whiten(Polynomials& frame, const Rule& rule);
/// Sets those and the basis.
CellPolynomials make_basis(Polynomials& frame, const Rule& rule, int order);

/// The integrals of the products of the first polynomials, by the shape's finished rule. In a plane
/// that is the area times the identity.
Matrix weighted_products(const Shape& shape, int rows, int columns);

} // namespace thermovem
