#include "spaces/nodal_element.hpp"

#include "spaces/quadrature.hpp"

#include <thermovem/error.hpp>

#include <algorithm>
#include <numeric>

namespace thermovem {
namespace {

/// The Gauss-Lobatto rule of the whole boundary, whose points are the nodes.
struct Nodes {
  std::vector<Point> points;
  std::vector<Point> weighted_normals; ///< From the straight sides only.
  std::vector<double> shares;          ///< Of the perimeter.
};

Nodes boundary_nodes(const Shape& shape, int degree) {
  const LineRule& lobatto = lobatto_rule(degree + 1);
  const int count = shape.outline.sides() * degree;
  Nodes nodes{std::vector<Point>(count), std::vector<Point>(count), std::vector<double>(count)};
  double perimeter = 0;
  for (int side = 0; side < shape.outline.sides(); ++side) {
    const Path path = shape.outline.side(side);
    const double side_length = path.chord();
    perimeter += side_length;
    for (int j = 0; j <= degree; ++j) {
      const int node = (side * degree + j) % count;
      if (j < degree) {
        nodes.points[node] = path.at(lobatto.points[j]);
      }
      nodes.weighted_normals[node] =
          path.is_curved() ? nodes.weighted_normals[node]
                           : nodes.weighted_normals[node] +
                                 lobatto.weights[j] * path.scaled_normal(lobatto.points[j]);
      nodes.shares[node] += lobatto.weights[j] * side_length;
    }
  }
  for (double& share : nodes.shares) {
    share /= perimeter;
  }
  return nodes;
}

/// (boundary integral of q v n) / area, along the straight sides.
Matrix straight_sides(const Shape& shape, int order, const Nodes& nodes, View basis_at_nodes,
                      int axis) {
  const int node_count = basis_at_nodes.rows;
  Matrix gradient(polynomial_count(order - 1), node_count + polynomial_count(order - 2));
  for (int node = 0; node < node_count; ++node) {
    const double weight = coordinate(nodes.weighted_normals[node], axis) / shape.measure;
    for (int b = 0; b < gradient.rows; ++b) {
      gradient[b][node] = weight * basis_at_nodes[node][b];
    }
  }
  return gradient;
}

/// The rule of the nodes is too coarse for the boundary integral along a curved side.
void add_curved_side(const Shape& shape, int side, int order, int degree,
                     std::array<Matrix, 3>& gradient) {
  const Path path = shape.outline.side(side);
  const LineRule& gauss = rule_along(path, degree + 1);
  const int count = gradient[0].rows;
  std::array<double, highest_inner_order + 1> lagrange{};
  Matrix monomials;
  for (int q = 0; q < gauss.size(); ++q) {
    const Point point = path.at(gauss.points[q]);
    const Point normal = (gauss.weights[q] / shape.measure) * path.scaled_normal(gauss.points[q]);
    tabulate_monomials(shape, std::span(&point, 1), order - 1, monomials);
    const Matrix basis = shape.basis.corner(count, count) * monomials;
    lagrange_values(lobatto_rule(degree + 1), gauss.points[q], lagrange.data());
    for (int j = 0; j <= degree; ++j) {
      const int node = (side * degree + j) % (shape.outline.sides() * degree);
      add(lagrange[j] * normal.x, basis, gradient[0].column_range(node, 1));
      add(lagrange[j] * normal.y, basis, gradient[1].column_range(node, 1));
    }
  }
}

/// The polynomial whose gradient is nearest to the projected gradient.
Matrix elliptic_projection(const CellPolynomials& polynomials, View shares,
                           const NodalProjections& known) {
  const int varying = polynomials.count(polynomials.order) - 1;
  const int dofs = known.gradient[0].columns;
  Matrix stiffness(varying, varying);
  Matrix load(varying, dofs);
  for (int axis = 0; axis < polynomials.dimension; ++axis) {
    const View derivatives = polynomials.derivatives[axis].row_range(1, varying);
    multiply_add(derivatives, transpose(derivatives), stiffness);
    multiply_add(derivatives, known.gradient[axis], load);
  }
  const Matrix lower = cholesky(stiffness);
  if (lower.rows == 0) {
    throw InputError("is too thin to solve on; improve the mesh");
  }
  const Matrix inverse = inverse_of_lower(lower);
  Matrix projection(varying + 1, dofs);
  multiply(transposed(inverse), inverse * load, projection.row_range(1, varying));

  const Matrix boundary_means = shares * known.basis_at_nodes;
  copy(shares, projection);
  add(-1, boundary_means.column_range(1, varying) * projection.row_range(1, varying), projection);
  return projection;
}

} // namespace

NodalProjections nodal_projections(const Shape& shape, const CellPolynomials& polynomials,
                                   int degree) {
  const Nodes nodes = boundary_nodes(shape, degree);
  Matrix monomials;
  tabulate_monomials(shape, nodes.points, polynomials.order, monomials);
  NodalProjections projections;
  projections.basis_at_nodes = transpose(shape.basis * monomials);
  for (int axis = 0; axis < 2; ++axis) {
    projections.gradient[axis] =
        straight_sides(shape, polynomials.order, nodes, projections.basis_at_nodes, axis);
  }
  for (int side = 0; side < shape.outline.sides(); ++side) {
    if (shape.outline.side(side).is_curved()) {
      add_curved_side(shape, side, polynomials.order, degree, projections.gradient);
    }
  }
  integrate_by_parts(polynomials, {nodes.shares.data(), 1, projections.basis_at_nodes.rows, 0},
                     projections);
  return projections;
}

/// mean(q dv/dx) = (boundary integral of q v n_x) / measure - mean(v dq/dx)
void integrate_by_parts(const CellPolynomials& polynomials, View boundary_mean,
                        NodalProjections& projections) {
  const int moments = polynomials.count(polynomials.order - 2);
  for (int axis = 0; axis < polynomials.dimension; ++axis) {
    const Matrix& gradient = projections.gradient[axis];
    add(-1, polynomials.derivatives[axis].corner(gradient.rows, moments),
        gradient.column_range(boundary_mean.columns, moments));
  }
  projections.elliptic = elliptic_projection(polynomials, boundary_mean, projections);
}

Element nodal_element(const Shape& shape, const CellPolynomials& polynomials,
                      const NodalProjections& projections) {
  const int nodes = projections.basis_at_nodes.rows;
  const int moments = polynomials.count(polynomials.order - 2);

  // v minus its elliptic projection has known moments up to degree k - 2. The enhancement gives
  // the others.
  Matrix remainder(moments, nodes + moments);
  add(-1, projections.elliptic.row_range(0, moments), remainder);
  for (int a = 0; a < moments; ++a) {
    remainder[a][nodes + a] += 1;
  }
  Matrix value = projections.elliptic;
  if (polynomials.enhancement.rows > 0) {
    multiply_add(polynomials.enhancement, remainder, value);
  } else {
    add(1, remainder, value);
  }

  const ProjectionLayout layout =
      projection_layout(SpaceKind::scalar, polynomials.order, shape.dimension);
  Element element{Matrix(value.columns, layout.size()), {}};
  store_projections(value, projections.gradient, layout, 0, element.projections);
  weigh_nodes(shape, projections, SpaceKind::scalar, polynomials.order, element);
  return element;
}

/// In a polygon each node has the weight 1, as in the paper. In a polyhedron it has its diagonal
/// entry of the consistent matrix, which is of the size of a length.
void weigh_nodes(const Shape& shape, const NodalProjections& projections, SpaceKind kind, int order,
                 Element& element) {
  element.basis_at_nodes = projections.basis_at_nodes;
  std::vector<double>& weights = element.node_weights;
  if (shape.dimension == 2) {
    weights.assign(projections.basis_at_nodes.rows, 1);
    element.measure_per_node = shape.measure / projections.basis_at_nodes.rows;
    return;
  }
  weights.assign(projections.basis_at_nodes.rows, 0);
  for (const Matrix& gradient : projections.gradient) {
    for (int b = 0; b < gradient.rows; ++b) {
      for (std::size_t node = 0; node < weights.size(); ++node) {
        weights[node] += shape.measure * gradient[b][node] * gradient[b][node];
      }
    }
  }
  // A face's moments of one degree share their weights, or the choice of its axes would matter.
  const DofLayout layout = dof_layout(kind, order, 3);
  for (int side = 0; side < shape.outline.sides(); ++side) {
    double* moments = weights.data() + layout.first_node(shape.outline.counts(), 2, side);
    for (int degree = 1; degree <= order - 2; ++degree) {
      const std::span<double> own(moments + polynomial_count(degree - 1), degree + 1);
      std::ranges::fill(own, std::reduce(own.begin(), own.end()) / (degree + 1));
    }
  }
  // Of the cell's width. The functions of small faces and edges hardly show in the projection.
  const double least = 0.1 * width_of(shape.measure, shape.dimension);
  for (double& weight : weights) {
    weight = std::max(weight, least);
  }
  element.measure_per_node = shape.measure / std::reduce(weights.begin(), weights.end());
}

Matrix of_component(View projection, int component, int components, View low_moments) {
  const int nodes = projection.columns - low_moments.rows;
  Matrix result = projection.column_range(nodes, low_moments.rows) * low_moments;
  for (int a = 0; a < projection.rows; ++a) {
    for (int node = 0; node < nodes; ++node) {
      result[a][components * node + component] += projection[a][node];
    }
  }
  return result;
}

void store_projections(View value, const std::array<Matrix, 3>& gradient,
                       const ProjectionLayout& layout, int component, MutableView projections) {
  int column = layout.value(component);
  for (const View block : {value, View(gradient[0]), View(gradient[1]), View(gradient[2])}) {
    for (int a = 0; a < block.rows; ++a, ++column) {
      for (int dof = 0; dof < block.columns; ++dof) {
        projections[dof][column] = block[a][dof];
      }
    }
  }
}

} // namespace thermovem
