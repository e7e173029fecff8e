#include "simulation/measures/diagnostics.hpp"

#include "simulation/measures/boundary_flow.hpp"
#include "solvers/linear/vectors.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace thermovem {
namespace {

Named<double> volume_balance(Snapshot& snapshot, int field) {
  const Discretisation& discretisation = snapshot.equations().discretisation();
  double in = 0;
  double out = 0;
  for (const Constraints::Side& side : snapshot.equations().boundary(field).constraints().sides()) {
    const double flux =
        edge_flux(discretisation, discretisation.dofs(field), side.edge, snapshot.state().values);
    const bool leaves =
        (flux > 0) == (discretisation.mesh().edges[side.edge].cells[0] == side.cell);
    (leaves ? out : in) += std::abs(flux);
  }
  return {{"inflow", in}, {"outflow", out}, {"imbalance", in - out}};
}

/// The physics is not asked which of its terms is which. What is left of its source without the
/// scalar's gradient and rate is released; the part in the rate is stored; and the part in the
/// gradient, c u . grad T, gives what the flow carries when T n stands for grad T.
Named<double> heat_balance(Snapshot& snapshot, PhysicsTerms& terms, int index) {
  Equations& equations = snapshot.equations();
  Model& model = equations.setup().model;
  Expressions& e = model.expressions();
  const Field& field = model.fields()[index];
  const Physics& physics = model.physics()[field.physics];
  const Expression value = components_of(model, index)[0];
  const std::vector<Expression> arguments = expressions_of(physics.arguments);
  const auto row = std::find(arguments.begin() + detail::geometry_rows, arguments.end(), value) -
                   arguments.begin();
  const auto source_with = [&](Expression normal_share, Expression rate) {
    std::vector<Expression> changed = arguments;
    for (int axis = 0; axis < dimension; ++axis) {
      changed[row + 1 + axis] =
          e.multiply(normal_share, e.variable({Variable::Kind::normal, 0, axis}));
    }
    changed[row + 1 + dimension] = rate;
    return terms.interior(field.physics, result_row(field, 0, 0), changed);
  };
  const Expression zero = e.constant(0);
  const Expression sink = source_with(zero, zero);
  const auto& offsets = equations.setup().offsets;
  const std::vector<double> inside = snapshot.integrate(
      std::array{
          e.subtract(offsets.empty() ? zero : offsets[field.physics][result_row(field, 0, 0)],
                     sink),
          snapshot.state().rates.empty()
              ? zero
              : e.subtract(source_with(zero, arguments[row + 1 + dimension]), sink)},
      physics.active, 0);

  std::vector<int> edges;
  EdgePoints quadrature(equations.discretisation().order());
  for (const Constraints::Side& side : equations.boundary(index).constraints().sides()) {
    edges.push_back(side.edge);
    quadrature.add(equations.setup().domain, side.edge, side.cell);
  }
  const Expression carried =
      e.subtract(e.subtract(source_with(value, zero), sink),
                 terms.boundary(field.physics, result_row(field, 0, 1), arguments));
  const double carried_out = inner_product(
      snapshot.sample(Sampler(equations.discretisation(), {&carried, 1}), quadrature.points)[0],
      quadrature.weights);

  double in = 0;
  double out = 0;
  const Matrix flows =
      BoundaryFlow(equations, terms, index, physics.active, edges).by_edge(snapshot);
  for (int edge = 0; edge < flows.rows; ++edge) {
    (flows[edge][0] > 0 ? in : out) += std::abs(flows[edge][0]);
  }
  return {{"conducted_in", in},    {"conducted_out", out},
          {"released", inside[0]}, {"carried_out", carried_out},
          {"stored", inside[1]},   {"imbalance", in - out + inside[0] - carried_out - inside[1]}};
}

} // namespace

Named<std::int64_t> count_unknowns(Equations& equations) {
  const Discretisation& discretisation = equations.discretisation();
  Named<std::int64_t> counts;
  for (const Physics& physics : discretisation.model().physics()) {
    std::int64_t& count = counts.emplace_back(physics.name, 0).second;
    for (const int field : physics.fields) {
      const DofMap& map = discretisation.dofs(field);
      const BoundaryValues& boundary = equations.boundary(field);
      const auto held = [&](Condition::Kind kind) {
        return kind == Condition::Kind::fixed ? map.components()
                                              : (kind == Condition::Kind::slip ? 1 : 0);
      };
      count += map.end() - map.first();
      for (int vertex = 0; vertex < std::ssize(discretisation.mesh().vertices); ++vertex) {
        count -= held(boundary.constraints().of_vertex(vertex));
      }
      for (const Constraints::Side& side : boundary.constraints().sides()) {
        count -= held(side.condition->kind) * (discretisation.order() - 1);
      }
      if (map.components() == dimension) {
        const DofMap& pressure = discretisation.dofs(field + 1);
        count += pressure.end() - pressure.first() + boundary.tree().closed_piece_count();
      }
    }
  }
  return counts;
}

Named<std::array<double, 2>> nodal_ranges(const Equations& equations) {
  const std::vector<Field>& fields = equations.setup().model.fields();
  Named<std::array<double, 2>> ranges;
  for (int field = 0; field < std::ssize(fields); ++field) {
    const DofMap& map = equations.discretisation().dofs(field);
    for (int c = 0; c < map.components(); ++c) {
      std::array range{equations.values[map.first() + c], equations.values[map.first() + c]};
      for (int dof = map.first() + c; dof < map.nodal_end(); dof += map.components()) {
        range = {std::min(range[0], equations.values[dof]),
                 std::max(range[1], equations.values[dof])};
      }
      ranges.emplace_back(component_name(fields[field].name, c, map.components()), range);
    }
  }
  return ranges;
}

double relative_divergence(Snapshot& snapshot) {
  Model& model = snapshot.equations().setup().model;
  Expressions& e = model.expressions();
  double largest = 0;
  for (int field = 0; field < std::ssize(model.fields()); ++field) {
    if (model.fields()[field].kind != Field::Kind::velocity) {
      continue;
    }
    std::array squares{e.constant(0), e.constant(0)};
    for (const Derivative derivative : {Derivative::value, Derivative::x, Derivative::y}) {
      for (const Expression entry : components_of(model, field, derivative)) {
        Expression& sum = squares[derivative == Derivative::value ? 0 : 1];
        sum = e.add(sum, e.multiply(entry, entry));
      }
    }
    const std::vector<double> sums =
        snapshot.integrate(squares, model.physics()[model.fields()[field].physics].active, 0);
    // A uniform flow has a gradient of round-off, which is no measure of anything.
    const Domain& domain = snapshot.equations().setup().domain;
    const double uniform = sums[0] / std::reduce(domain.areas.begin(), domain.areas.end());
    if (const double scale = sums[1] > 1e-16 * uniform ? sums[1] : uniform; scale > 0) {
      const double divergence =
          snapshot.equations().boundary(field).tree().divergence_squared(snapshot.state().values);
      largest = std::max(largest, std::sqrt(divergence / scale));
    }
  }
  return largest;
}

Named<Named<double>> balances(Snapshot& snapshot, PhysicsTerms& terms) {
  const std::vector<Field>& fields = snapshot.equations().setup().model.fields();
  Named<Named<double>> all;
  for (int field = 0; field < std::ssize(fields); ++field) {
    if (fields[field].is_primary()) {
      all.emplace_back(fields[field].name, fields[field].kind == Field::Kind::velocity
                                               ? volume_balance(snapshot, field)
                                               : heat_balance(snapshot, terms, field));
    }
  }
  return all;
}

} // namespace thermovem
