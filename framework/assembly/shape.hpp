// What assembly needs to know of a cell, and the interface through which spaces/ supplies it.
// Positions are offsets from the cell's first vertex, so cells that differ by a shift share a
// shape.
#pragma once

#include "framework/dense/matrix.hpp"
#include "framework/kernel/mesh/polygon.hpp"

namespace thermovem {

/// The number of polynomials in two variables up to this degree.
constexpr int polynomial_count(int degree) { return (degree + 1) * (degree + 2) / 2; }

/// Functions at points, stored both ways so that every product runs along rows.
struct Tabulation {
  Matrix by_function, by_point;
};

/// Points in a cell or on one of its sides.
struct Rule {
  int side = -1;
  Point normal; ///< Of the side, outwards.
  std::vector<Point> points;
  std::vector<double> weights;

  Tabulation basis;                 ///< The cell's polynomials.
  Tabulation trace;                 ///< On a side: the Lagrange polynomials of its nodes.
  std::array<Tabulation, 2> slopes; ///< Derivatives of the basis by x and y, if asked for.

  [[nodiscard]] int size() const { return static_cast<int>(points.size()); }
};

/// A virtual space on one cell. Its degrees of freedom are the components at each node, going round
/// the cell from its first vertex, and then its moments.
struct Element {
  /// A row for each degree of freedom. For each component, the columns are the coefficients of the
  /// projected value (degree k) and of the projected x and y derivatives (degree k - 1).
  Matrix projections;
  Matrix stabilisation;
};

struct Shape {
  std::vector<Point> corners;
  double area = 0;
  Point centre;
  std::array<Point, 2>
      whitening; ///< The rows of the map that makes the cell round and about 2 wide.
  /// The basis in monomials of the whitened position. It is 1, x, y, x^2, xy, y^2, ... made
  /// orthonormal, in that order, under the mean over the cell.
  Matrix basis;
  /// The quadrature. Its last point has no weight and holds the cell's mean state.
  Rule rule;
  Element scalar, velocity; ///< Empty unless asked for.

  [[nodiscard]] int sides() const { return static_cast<int>(corners.size()); }
};

class Spaces {
public:
  struct Needs {
    bool scalar = false, velocity = false, slopes = false;
  };

  virtual ~Spaces() = default;

  [[nodiscard]] virtual int order() const = 0;
  /// The degrees of freedom inside a cell, for a field of 1 or 2 components.
  [[nodiscard]] virtual int moment_count(int components) const = 0;
  /// Throws InputError if the cell is too thin for the order.
  [[nodiscard]] virtual Shape make_shape(std::vector<Point> corners, Needs needs) const = 0;
  /// The points and weights of a quadrature on the side, or in the cell if side is -1. It has
  /// `extra` more points in each direction than the forms use.
  virtual void make_rule(const Shape& shape, int side, int extra, Rule& rule) const = 0;
  /// Fills in the tables at the rule's points.
  virtual void tabulate(const Shape& shape, bool slopes, Rule& rule) const = 0;
};

/// The outward unit normal of the side from a to b of an anticlockwise polygon.
inline Point outward_normal(Point a, Point b) {
  return (1 / length(b - a)) * Point{b.y - a.y, a.x - b.x};
}

} // namespace thermovem
