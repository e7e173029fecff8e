// What assembly needs to know of a cell. Positions are offsets from the cell's first vertex, so
// cells that differ by a shift share a shape.
#pragma once

#include "framework/dense/matrix.hpp"
#include "framework/kernel/mesh/geometry.hpp"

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

/// Points in a cell, on one of its sides, or on its rim: all the edges of a polygon, or one face.
struct Rule {
  static constexpr int inside = -1;
  static constexpr int rim = -2;

  int side = inside;
  std::vector<Position> points;
  std::vector<double> weights;           ///< They include the depth.
  Tabulation basis;                      ///< The cell's polynomials.
  std::array<Tabulation, 3> derivatives; ///< Of those, along each axis, if asked for.

  // On a side.
  std::vector<double> parameters; ///< Of the points, along its Path; in two dimensions.
  std::vector<Position> normals;  ///< Outwards.
  std::shared_ptr<std::vector<Trace>> traces;

  [[nodiscard]] int size() const { return static_cast<int>(points.size()); }
  [[nodiscard]] bool on_facets() const { return side != inside; }
};

/// A virtual space on one cell, with its degrees of freedom in the order of DofMap::of_cell.
struct Element {
  /// A row for each degree of freedom, and the columns of the space's ProjectionLayout.
  Matrix projections;
  /// A row for each coefficient of the space's multiplier, if it has one, and a column for each
  /// degree of freedom. Its transpose gives the multiplier's term in the field's equation.
  Matrix constraint;
  /// The stabilisation has a term for each node, so the cell's mass is shared among them.
  double measure_per_node = 0;
  // The factors of the stabilisation: see stabilisation.hpp.
  Matrix basis_at_nodes{}; ///< D, with a row for each node and a column for each polynomial.
  std::vector<double> node_weights{}; ///< W.
  Matrix inner_defects{};             ///< E, with a column for each degree of freedom.
  /// Of a vector in three dimensions. A row for each inner moment that is not of the divergence,
  /// with its coefficients in each component's lowest polynomials.
  Matrix moment_fields{};
};

/// The polynomials of a cell or of a face.
struct Polynomials {
  int dimension = 2;
  double measure = 0; ///< Its area or its volume.
  Position centre;
  /// The rows of the map that makes it round and about 2 wide. They form a lower triangle.
  std::array<Position, 3> whitening;
  /// The basis in monomials of the whitened position. It is 1, x, y, x^2, xy, y^2, ... made
  /// orthonormal, in that order, under the mean.
  Matrix basis;
};

/// A face of a polyhedron, in its own axes.
struct FaceShape : Polynomials {
  /// For each of Rule::traces: the cell's nodes on the face, and a row for each with the polynomial
  /// that forms see of its function there, in the basis.
  std::vector<std::vector<int>> nodes;
  std::vector<Matrix> traces;
};

struct Shape : Polynomials {
  Outline outline;
  std::array<std::array<double, 3>, 3> metric{}; ///< See PointState::metric.
  /// The quadrature. Its last point has no weight and holds the cell's mean state.
  Rule rule;
  std::vector<Rule>
      rims; ///< If asked for. Of the polynomials they have only the first, which is 1.
  std::vector<FaceShape> faces;
  std::vector<Element> elements; ///< Those that were not asked for are empty.
};

} // namespace thermovem
