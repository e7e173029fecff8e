#include "spaces/virtual_elements.hpp"

#include "spaces/amount_space.hpp"
#include "spaces/flow/axisymmetric_element.hpp"
#include "spaces/flow/divergence_free_element.hpp"
#include "spaces/flow/pressure_space.hpp"
#include "spaces/flow/stream_function.hpp"
#include "spaces/quadrature.hpp"
#include "spaces/scalar_space.hpp"
#include "spaces/side_rules.hpp"
#include "spaces/solid/face_element.hpp"
#include "spaces/solid/solid_elements.hpp"
#include "spaces/solid/solid_quadrature.hpp"

#include <algorithm>

namespace thermovem {
namespace {

void fill(Tabulation& table, View coefficients, View monomials) {
  table.by_function.resize(coefficients.rows, monomials.columns);
  multiply(coefficients, monomials, table.by_function);
  fill_by_point(table);
}

/// The centroid, or the nearest quadrature point if the cell curls round its centroid.
Position inner_centre(const Shape& shape) {
  bool sees_every_side =
      !shape.outline.solid || sees_every_face(*shape.outline.solid, shape.centre);
  const Point centre = shape.centre.in_plane();
  for (int i = 0; i < std::ssize(shape.outline.corners); ++i) {
    const Path side = shape.outline.side(i);
    sees_every_side = sees_every_side && cross(side.start - centre, side.end - centre) > 0;
  }
  return sees_every_side ? shape.centre
                         : *std::ranges::min_element(shape.rule.points, {}, [&](Position point) {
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
    table.by_function[a][last] = table.by_point[last][a] = integral / shape.measure;
  }
}

/// The whitened cell is 2 wide and has k node spacings across.
void set_metric(Shape& shape, int order) {
  for (const Position row : shape.whitening) {
    for (int i = 0; i < shape.dimension; ++i) {
      for (int j = 0; j < shape.dimension; ++j) {
        shape.metric[i][j] += 0.25 * order * order * row[i] * row[j];
      }
    }
  }
}

void make_plane_elements(Shape& shape, const CellPolynomials& polynomials, Method::Needs needs) {
  const int order = polynomials.order;
  NodalProjections nodal = nodal_projections(shape, polynomials, order);
  if (needs.elements[scalar_element]) {
    shape.elements[scalar_element] = nodal_element(shape, polynomials, nodal);
  }
  if (needs.elements[velocity_element]) {
    if (velocity_degree(order) != order) {
      nodal = nodal_projections(shape, polynomials, velocity_degree(order));
    }
    shape.elements[velocity_element] = divergence_free_element(shape, polynomials, nodal);
  }
}

} // namespace

std::unique_ptr<Space> VirtualElements::make_space(const Discretisation& discretisation, int field,
                                                   int first) const {
  switch (kind_of(discretisation.field(field))) {
  case SpaceKind::scalar:
    return std::make_unique<ScalarSpace>(discretisation, field, first);
  case SpaceKind::velocity:
    return std::make_unique<VelocitySpace>(discretisation, field, first);
  case SpaceKind::pressure:
    return std::make_unique<PressureSpace>(discretisation, field, first);
  case SpaceKind::amount:
    return std::make_unique<AmountSpace>(discretisation, field, first);
  default:
    return std::make_unique<StreamFunctionSpace>(discretisation, field, first);
  }
}

Shape VirtualElements::make_shape(Outline outline, Needs needs) const {
  Shape shape;
  shape.outline = std::move(outline);
  shape.dimension = shape.outline.dimension();
  if (shape.outline.solid) {
    make_rule(shape.outline, Rule::inside, 0, shape.rule);
  } else {
    cell_rule(shape.outline, order_ + 1, shape.rule.points, shape.rule.weights);
  }
  const CellPolynomials polynomials = make_basis(shape, shape.rule, order_);
  set_metric(shape, order_);
  shape.elements.resize(velocity_element + 1);
  (shape.outline.solid ? make_solid_elements : make_plane_elements)(shape, polynomials, needs);

  shape.rule.points.push_back(inner_centre(shape));
  shape.rule.weights.push_back(0);
  tabulate(shape, needs.derivatives, shape.rule);
  average_into_last_point(shape, shape.rule.basis);
  for (Tabulation& table : shape.rule.derivatives) {
    average_into_last_point(shape, table);
  }
  weigh_by_depth(shape.outline, shape.rule);
  if (shape.outline.revolution.radial && needs.elements[velocity_element]) {
    revolve_velocity_element(shape, order_);
  }
  if (needs.rim) {
    shape.rims = make_rims(shape, order_);
  }
  return shape;
}

double VirtualElements::shape_bytes(std::array<int, 3> counts, Needs needs) const {
  const int dimension = counts[2] > 0 ? 3 : 2;
  const int polynomials = polynomial_count(order_, dimension);
  const int pieces = (counts[0] - 1) / 2;
  const double points =
      dimension == 3 ? polynomial_count(2 * order_, 3) : pieces * (order_ + 1) * (order_ + 1);
  double numbers = 100 + points * (4 + 2 * polynomials * (needs.derivatives ? 1 + dimension : 1));
  for (const SpaceKind kind : {SpaceKind::scalar, SpaceKind::velocity}) {
    if (const ProjectionLayout layout = projection_layout(kind, order_, dimension);
        needs.elements[layout.element]) {
      const double dofs = dof_count(kind, order_, counts);
      numbers += dofs * (layout.size() + polynomials);
    }
  }
  if (dimension == 3) {
    const double corners = 2.0 * counts[1] / counts[2]; // Of a face, on average.
    const double nodes = corners * order_ + polynomial_count(order_ - 2);
    const double on_rim =
        needs.rim ? std::ceil(corners / 2 - 1) * std::pow(rim_rule(order_).size(), 2) : 0;
    numbers += counts[2] * (150 + (nodes + polynomial_count(order_)) * polynomial_count(order_) +
                            on_rim * (9 + 2 * nodes));
  }
  return numbers * sizeof(double);
}

void VirtualElements::make_rule(const Outline& outline, int side, int extra, Rule& rule) const {
  rule.side = side;
  if (side != Rule::inside) {
    // Enough for the product of three traces.
    make_side_rule(outline, 3 * velocity_degree(order_) / 2 + 1 + extra, rule);
  } else if (!outline.solid) {
    cell_rule(outline, order_ + 1 + extra, rule.points, rule.weights);
    weigh_by_depth(outline, rule);
  } else {
    polyhedron_rule(*outline.solid, order_ + 1 + extra, rule);
    // Only the forms' rule is used often enough to pay for that. Gauss points are the better ones
    // beyond their degree, so they are kept unless they are more than twice as many.
    if (extra == 0 && rule.size() > 2 * polynomial_count(2 * order_, 3)) {
      compress_rule(2 * order_, rule);
    }
  }
}

void VirtualElements::tabulate(const Shape& shape, bool derivatives, Rule& rule) const {
  thread_local Matrix monomials;
  tabulate_monomials(shape, rule.points, order_, monomials);
  fill(rule.basis, shape.basis, monomials);
  for (int axis = 0; derivatives && axis < shape.dimension; ++axis) {
    fill(rule.derivatives[axis], shape.basis * monomial_derivatives(shape, order_, axis),
         monomials.row_range(0, polynomial_count(order_ - 1, shape.dimension)));
  }
  if (rule.on_facets()) {
    tabulate_traces(shape, order_, rule);
  }
}

Matrix VirtualElements::polynomials_at(const Shape& shape, const Rule& rule) const {
  if (rule.on_facets()) {
    return face_polynomials(shape.outline.solid->faces[rule.side], shape.faces[rule.side],
                            rule.points);
  }
  thread_local Matrix monomials;
  tabulate_monomials(shape, rule.points, order_, monomials);
  return shape.basis * monomials;
}

} // namespace thermovem
