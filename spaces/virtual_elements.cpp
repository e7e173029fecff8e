#include "spaces/virtual_elements.hpp"

#include "spaces/divergence_free_space.hpp"
#include "spaces/quadrature.hpp"

#include <algorithm>

namespace thermovem {
namespace {

void fill_by_point(Tabulation& table) {
  table.by_point.resize(table.by_function.columns, table.by_function.rows);
  for (int a = 0; a < table.by_function.rows; ++a) {
    for (int q = 0; q < table.by_function.columns; ++q) {
      table.by_point[q][a] = table.by_function[a][q];
    }
  }
}

void fill(Tabulation& table, View coefficients, View monomials) {
  table.by_function.resize(coefficients.rows, monomials.columns);
  multiply(coefficients, monomials, table.by_function);
  fill_by_point(table);
}

/// The centroid, or the nearest quadrature point if the cell curls round its centroid.
Point inner_centre(const Shape& shape) {
  const int sides = shape.sides();
  bool sees_every_side = true;
  for (int i = 0; i < sides; ++i) {
    sees_every_side = sees_every_side && cross(shape.corners[i] - shape.centre,
                                               shape.corners[(i + 1) % sides] - shape.centre) > 0;
  }
  return sees_every_side ? shape.centre
                         : *std::ranges::min_element(shape.rule.points, {}, [&](Point point) {
                             return length(point - shape.centre);
                           });
}

/// At the rule's last point, every polynomial takes its mean over the cell.
void average_into_last_point(const Shape& shape, Tabulation& table) {
  const int last = shape.rule.size() - 1;
  for (int a = 0; a < table.by_function.rows; ++a) {
    double integral = 0;
    for (int q = 0; q < last; ++q) {
      integral += shape.rule.weights[q] * table.by_function[a][q];
    }
    table.by_function[a][last] = table.by_point[last][a] = integral / shape.area;
  }
}

} // namespace

int VirtualElements::moment_count(int components) const {
  return components == 1 ? polynomial_count(order_ - 2)
                         : rotational_moment_count(order_) + divergence_moment_count(order_);
}

Shape VirtualElements::make_shape(std::vector<Point> corners, Needs needs) const {
  Shape shape;
  shape.corners = std::move(corners);
  make_rule(shape, -1, 0, shape.rule);
  const CellPolynomials polynomials = make_basis(shape, order_);
  const NodalProjections nodal = nodal_projections(shape, polynomials);
  if (needs.scalar) {
    shape.scalar = nodal_element(polynomials, nodal);
  }
  if (needs.velocity) {
    shape.velocity = divergence_free_element(shape, polynomials, nodal);
  }
  shape.rule.points.push_back(inner_centre(shape));
  shape.rule.weights.push_back(0);
  tabulate(shape, needs.slopes, shape.rule);
  for (Tabulation* table : {&shape.rule.basis, &shape.rule.slopes[0], &shape.rule.slopes[1]}) {
    average_into_last_point(shape, *table);
  }
  return shape;
}

void VirtualElements::make_rule(const Shape& shape, int side, int extra, Rule& rule) const {
  rule.side = side;
  if (side < 0) {
    polygon_rule(shape.corners, order_ + 1 + extra, rule.points, rule.weights);
    return;
  }
  // Enough for the product of three traces.
  const LineRule& gauss = gauss_rule(3 * order_ / 2 + 1 + extra);
  const Point start = shape.corners[side];
  const Point end = shape.corners[(side + 1) % shape.sides()];
  rule.normal = outward_normal(start, end);
  rule.points.clear();
  rule.weights.clear();
  for (int q = 0; q < gauss.size(); ++q) {
    rule.points.push_back(start + gauss.points[q] * (end - start));
    rule.weights.push_back(gauss.weights[q] * length(end - start));
  }
}

void VirtualElements::tabulate(const Shape& shape, bool slopes, Rule& rule) const {
  thread_local Matrix monomials;
  tabulate_monomials(shape.centre, shape.whitening, rule.points, order_, monomials);
  fill(rule.basis, shape.basis, monomials);
  for (int axis = 0; slopes && axis < 2; ++axis) {
    fill(rule.slopes[axis], shape.basis * monomial_derivatives(shape, order_, axis),
         monomials.row_range(0, polynomial_count(order_ - 1)));
  }
  if (rule.side >= 0) {
    const Point start = shape.corners[rule.side];
    const Point along = shape.corners[(rule.side + 1) % shape.sides()] - start;
    const LineRule& nodes = lobatto_rule(order_ + 1);
    std::array<double, highest_order + 1> values{};
    rule.trace.by_function.resize(order_ + 1, rule.size());
    for (int q = 0; q < rule.size(); ++q) {
      lagrange_values(nodes, dot(rule.points[q] - start, along) / dot(along, along), values.data());
      for (int node = 0; node <= order_; ++node) {
        rule.trace.by_function[node][q] = values[node];
      }
    }
    fill_by_point(rule.trace);
  }
}

} // namespace thermovem
