// What assembly needs to know of a cell. Positions are offsets from the cell's first vertex, so
// cells that differ by a shift share a shape.
#pragma once

#include "framework/dense/matrix.hpp"
#include "framework/kernel/mesh/geometry.hpp"

#include <thermovem/tensor.hpp>

#include <memory>

namespace thermovem {

/// Functions at points, stored both ways so that every product runs along rows.
struct Tabulation {
  Matrix by_function, by_point;
};

/// The functions whose factors are a field's nodal values, at points on a cell's facets.
struct Trace {
  std::vector<int> nodes; ///< For each function, its node among the cell's.
  Tabulation table;
};

/// Points in a cell, on one of its sides, or on them all.
struct Rule {
  static constexpr int inside = -1;
  static constexpr int rim = -2;

  int side = inside;
  std::vector<Point> points;
  std::vector<double> weights;                   ///< They include the depth.
  Tabulation basis;                              ///< The cell's polynomials.
  std::array<Tabulation, dimension> derivatives; ///< Of those, along each axis, if asked for.

  // On a side.
  std::vector<double> parameters; ///< Of the points, along its Path.
  std::vector<Point> normals;     ///< Outwards.
  std::shared_ptr<std::vector<Trace>> traces;

  [[nodiscard]] int size() const { return static_cast<int>(points.size()); }
  [[nodiscard]] bool on_facets() const { return side != inside; }
};

/// A virtual space on one cell, with its degrees of freedom in the order of DofMap::of_cell.
struct Element {
  /// A row for each degree of freedom, and the columns of the space's ProjectionLayout.
  Matrix projections;
  Matrix stabilisation;
  /// A row for each coefficient of the space's multiplier, if it has one, and a column for each
  /// degree of freedom. Its transpose gives the multiplier's term in the field's equation.
  Matrix constraint;
  /// The stabilisation has a term for each node, so the cell's mass is shared among them.
  double area_per_node = 0;
};

struct Shape {
  Outline outline;
  double area = 0;
  Point centre;
  /// The rows of the map that makes the cell round and about 2 wide.
  std::array<Point, dimension> whitening;
  Tensor<double> metric; ///< See PointState::metric.
  /// The basis in monomials of the whitened position. It is 1, x, y, x^2, xy, y^2, ... made
  /// orthonormal, in that order, under the mean over the cell.
  Matrix basis;
  /// The quadrature. Its last point has no weight and holds the cell's mean state.
  Rule rule;
  Rule rim; ///< If asked for. Of the polynomials it has only the first, which is 1.
  std::vector<Element> elements; ///< Those that were not asked for are empty.
};

} // namespace thermovem
