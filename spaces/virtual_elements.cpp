#include "spaces/virtual_elements.hpp"

#include "spaces/amount_space.hpp"
#include "spaces/flow/axisymmetric_element.hpp"
#include "spaces/flow/divergence_free_element.hpp"
#include "spaces/flow/pressure_space.hpp"
#include "spaces/flow/stream_function.hpp"
#include "spaces/quadrature.hpp"
#include "spaces/scalar_space.hpp"

#include <algorithm>
#include <mutex>
#include <numeric>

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
  bool sees_every_side = true;
  for (int i = 0; i < shape.outline.sides(); ++i) {
    const Path side = shape.outline.side(i);
    sees_every_side =
        sees_every_side && cross(side.start - shape.centre, side.end - shape.centre) > 0;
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

/// The whitened cell is 2 wide and has k node spacings across.
Tensor<double> metric_of(const Shape& shape, int order) {
  Tensor<double> metric;
  for (const Point row : shape.whitening) {
    const Vector<double> scaled{{0.5 * order * row.x, 0.5 * order * row.y}};
    metric += outer(scaled, scaled);
  }
  return metric;
}

void tabulate_trace(int sides, int degree, const Rule& rule, Trace& trace) {
  trace.nodes.resize(degree + 1);
  for (int node = 0; node <= degree; ++node) {
    trace.nodes[node] = (rule.side * degree + node) % (sides * degree);
  }
  std::array<double, highest_order + 1> values{};
  trace.table.by_function.resize(degree + 1, rule.size());
  for (int q = 0; q < rule.size(); ++q) {
    lagrange_values(lobatto_rule(degree + 1), rule.parameters[q], values.data());
    for (int node = 0; node <= degree; ++node) {
      trace.table.by_function[node][q] = values[node];
    }
  }
  fill_by_point(trace.table);
}

/// The traces at the Gauss points of all sides depend on the number of sides alone.
std::shared_ptr<std::vector<Trace>> rim_traces(int sides, int order) {
  static std::mutex mutex;
  static std::map<std::pair<int, int>, std::shared_ptr<std::vector<Trace>>> known;
  const std::scoped_lock lock(mutex);
  std::shared_ptr<std::vector<Trace>>& traces = known[{sides, order}];
  if (traces) {
    return traces;
  }
  traces = std::make_shared<std::vector<Trace>>();
  const LineRule& gauss = rim_rule(order);
  std::array<double, highest_order + 1> values{};
  for (int degree = order; degree <= velocity_degree(order); ++degree) {
    const int nodes = sides * degree;
    Trace& trace = traces->emplace_back(Trace{std::vector<int>(nodes), {}});
    std::iota(trace.nodes.begin(), trace.nodes.end(), 0);
    trace.table.by_function.reset(nodes, sides * gauss.size());
    for (int point = 0; point < sides * gauss.size(); ++point) {
      lagrange_values(lobatto_rule(degree + 1), gauss.points[point % gauss.size()], values.data());
      for (int node = 0; node <= degree; ++node) {
        trace.table.by_function[(point / gauss.size() * degree + node) % nodes][point] =
            values[node];
      }
    }
    fill_by_point(trace.table);
  }
  return traces;
}

void weigh_by_depth(const Outline& outline, Rule& rule) {
  for (int q = 0; outline.revolution.radial && q < rule.size(); ++q) {
    rule.weights[q] *= outline.revolution.depth(rule.points[q]);
  }
}

void add_side_points(const Path& path, const LineRule& gauss, Rule& rule) {
  for (int q = 0; q < gauss.size(); ++q) {
    const Point normal = path.scaled_normal(gauss.points[q]);
    rule.points.push_back(path.at(gauss.points[q]));
    rule.weights.push_back(gauss.weights[q] * length(normal));
    rule.normals.push_back(unit(normal));
  }
}

void make_rim(const Outline& outline, int order, Rule& rule) {
  const int count = outline.sides() * rim_rule(order).size();
  rule.side = Rule::rim;
  rule.points.reserve(count);
  rule.weights.reserve(count);
  rule.normals.reserve(count);
  for (int side = 0; side < outline.sides(); ++side) {
    add_side_points(outline.side(side), rim_rule(order), rule);
  }
  weigh_by_depth(outline, rule);
  rule.traces = rim_traces(outline.sides(), order);
  rule.basis.by_function.resize(1, count);
  std::fill_n(rule.basis.by_function.data, count, 1.0);
  fill_by_point(rule.basis);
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
  cell_rule(shape.outline, order_ + 1, shape.rule.points, shape.rule.weights);
  const CellPolynomials polynomials = make_basis(shape, order_);
  shape.metric = metric_of(shape, order_);
  shape.elements.resize(velocity_element + 1);
  NodalProjections nodal = nodal_projections(shape, polynomials, order_);
  if (needs.elements[scalar_element]) {
    shape.elements[scalar_element] = nodal_element(shape, polynomials, nodal);
  }
  if (needs.elements[velocity_element]) {
    if (velocity_degree(order_) != order_) {
      nodal = nodal_projections(shape, polynomials, velocity_degree(order_));
    }
    shape.elements[velocity_element] = divergence_free_element(shape, polynomials, nodal);
  }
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
    make_rim(shape.outline, order_, shape.rim);
  }
  return shape;
}

double VirtualElements::shape_bytes(int sides, Needs needs) const {
  const int pieces = (sides - 1) / 2;
  const double points = pieces * (order_ + 1) * (order_ + 1);
  double numbers = 100 + points * (3 + polynomial_count(order_) * (needs.derivatives ? 6 : 2));
  for (const SpaceKind kind : {SpaceKind::scalar, SpaceKind::velocity}) {
    if (const ProjectionLayout layout = projection_layout(kind, order_);
        needs.elements[layout.element]) {
      const double dofs = dof_count(kind, order_, sides);
      numbers += dofs * (dofs + layout.size());
    }
  }
  return numbers * sizeof(double);
}

void VirtualElements::make_rule(const Outline& outline, int side, int extra, Rule& rule) const {
  rule.side = side;
  if (side == Rule::inside) {
    cell_rule(outline, order_ + 1 + extra, rule.points, rule.weights);
    weigh_by_depth(outline, rule);
    return;
  }
  // Enough for the product of three traces.
  const LineRule& gauss = gauss_rule(3 * velocity_degree(order_) / 2 + 1 + extra);
  rule.parameters = gauss.points;
  rule.points.clear();
  rule.weights.clear();
  rule.normals.clear();
  add_side_points(outline.side(side), gauss, rule);
  weigh_by_depth(outline, rule);
}

void VirtualElements::tabulate(const Shape& shape, bool derivatives, Rule& rule) const {
  thread_local Matrix monomials;
  tabulate_monomials(shape.centre, shape.whitening, rule.points, order_, monomials);
  fill(rule.basis, shape.basis, monomials);
  for (int axis = 0; derivatives && axis < dimension; ++axis) {
    fill(rule.derivatives[axis], shape.basis * monomial_derivatives(shape, order_, axis),
         monomials.row_range(0, polynomial_count(order_ - 1)));
  }
  if (rule.on_facets()) {
    if (!rule.traces) {
      rule.traces = std::make_shared<std::vector<Trace>>(velocity_degree(order_) - order_ + 1);
    }
    for (int degree = order_; degree <= velocity_degree(order_); ++degree) {
      tabulate_trace(shape.outline.sides(), degree, rule, (*rule.traces)[degree - order_]);
    }
  }
}

} // namespace thermovem
