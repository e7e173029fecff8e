#include "spaces/flow/axisymmetric_element.hpp"

#include "spaces/flow/facet_flux.hpp"

#include <cmath>
#include <numeric>

namespace thermovem {
namespace {

/// Minus the integral of 2 pi q div(r u), for each of the pressure's polynomials q.
Matrix revolved_constraint(const Shape& shape, const Element& element, int order) {
  const Revolution& revolution = shape.outline.revolution;
  const int pressures = element.constraint.rows;
  Matrix constraint(pressures, element.constraint.columns);
  add(1 / shape.measure, weighted_products(shape, pressures, pressures) * element.constraint,
      constraint);
  const int radial =
      projection_layout(SpaceKind::velocity, order, 2).value(revolution.radial.value_or(0));
  add(-2 * std::numbers::pi * shape.measure,
      transpose(element.projections.column_range(radial, pressures)), constraint);

  // For q = 1 it is the outflow, just as the facets have it.
  std::fill_n(constraint[0], constraint.columns, 0.0);
  const int degree = velocity_degree(order);
  for (int side = 0; side < shape.outline.sides(); ++side) {
    const NodalVectors weights = flux_weights(shape.outline.side(side), revolution, order);
    for (int number = 0; number <= degree; ++number) {
      const int node = (side * degree + number) % (shape.outline.sides() * degree);
      constraint[0][plane_axes * node] -= weights[number].x;
      constraint[0][plane_axes * node + 1] -= weights[number].y;
    }
  }
  return constraint;
}

} // namespace

void revolve_velocity_element(Shape& shape, int order) {
  Element& element = shape.elements[velocity_element];
  element.constraint = revolved_constraint(shape, element, order);
  const int dofs = element.constraint.columns;
  const int moments = divergence_moment_count(order, 2);
  if (moments == 0) {
    return;
  }
  // The plane's degrees of freedom, from the new ones.
  const View rows = element.constraint.row_range(1, moments);
  Matrix inverse(moments, moments);
  invert(rows.column_range(dofs - moments, moments), inverse);
  Matrix wanted(moments, dofs);
  add(-1, rows.column_range(0, dofs - moments), wanted);
  const double volume = std::reduce(shape.rule.weights.begin(), shape.rule.weights.end());
  for (int a = 0; a < moments; ++a) {
    wanted[a][dofs - moments + a] = -volume / std::sqrt(shape.measure);
  }
  Matrix change(dofs, dofs);
  for (int dof = 0; dof < dofs - moments; ++dof) {
    change[dof][dof] = 1;
  }
  multiply(inverse, wanted, change.row_range(dofs - moments, moments));

  element.projections = transposed(change) * element.projections;
  element.inner_defects = element.inner_defects * change;
  element.constraint = element.constraint * change;
}

} // namespace thermovem
