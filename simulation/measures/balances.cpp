#include "simulation/measures/balances.hpp"

#include "framework/assembly/conservation.hpp"
#include "simulation/measures/boundary_flow.hpp"
#include "solvers/linear/vectors.hpp"
#include "spaces/flow/velocity_space.hpp"

#include <algorithm>
#include <cmath>

namespace thermovem {
namespace {

Named<double> volume_balance(Snapshot& snapshot, int field) {
  const VelocitySpace& space = velocity_space(snapshot.equations().discretisation(), field);
  std::array<double, 2> flows{};
  for (const BoundarySide& boundary : space.field().boundary) {
    if (space.discretisation().domain().owns[boundary.side.cell] != 0) {
      const double flux = space.flux().outflow(boundary.side, snapshot.state().values);
      flows[flux > 0 ? 1 : 0] += std::abs(flux);
    }
  }
  space.halo().team().sum(flows);
  const auto [in, out] = flows;
  return {{"inflow", in}, {"outflow", out}, {"imbalance", in - out}};
}

Named<double> scalar_balance(Snapshot& snapshot, PhysicsTerms& physics_terms, int index) {
  Equations& equations = snapshot.equations();
  Model& model = equations.setup().model;
  const Field& field = model.fields()[index];
  const BalanceTerms terms = balance_terms(equations, physics_terms, index);
  const State& state = snapshot.state();
  const double released = equations.assembler().integral(index, terms.released, state);
  const double stored =
      state.rates.empty() ? 0 : equations.assembler().integral(index, terms.stored, state);

  std::vector<Side> sides;
  SidePoints quadrature(equations.discretisation().order());
  if (field.mean_row >= 0) { // As the equation takes it.
    quadrature.count = rim_rule(equations.discretisation().order()).size();
  }
  for (const BoundarySide& boundary : field.boundary) {
    if (boundary.condition->is_contact) {
      continue;
    }
    quadrature.add(equations.discretisation().geometry(), sides.emplace_back(boundary.side));
  }
  const Sampler carried(equations.discretisation(), {&terms.carried, 1});
  const double carried_out =
      inner_product(snapshot.sample(carried, quadrature.points)[0], quadrature.weights);

  double in = 0;
  double out = 0;
  const Matrix flows =
      BoundaryFlow(equations, physics_terms, index, model.physics()[field.physics].active, sides)
          .by_side(snapshot);
  for (int side = 0; side < flows.rows; ++side) {
    (flows[side][0] > 0 ? in : out) += std::abs(flows[side][0]);
  }
  return {{"conducted_in", in},   {"conducted_out", out},
          {"released", released}, {"carried_out", carried_out},
          {"stored", stored},     {"imbalance", in - out + released - carried_out - stored}};
}

} // namespace

BalanceTerms balance_terms(Equations& equations, PhysicsTerms& physics_terms, int index) {
  Model& model = equations.setup().model;
  Expressions& e = model.expressions();
  const Field& field = model.fields()[index];
  BalanceTerms terms =
      field.transport
          ? BalanceTerms{field.transport->source, storage_rate(model, index),
                         e.multiply(field.transport->amount, normal_velocity(model, index))}
          : guess_balance_terms(model, physics_terms, index);
  for (const ExtraTerm& extra : equations.setup().extras[field.physics]) {
    if (extra.row == source_row(field, 0)) {
      terms.released = e.subtract(terms.released, extra.expression);
    }
  }
  return terms;
}

Named<Named<double>> balances(Snapshot& snapshot, PhysicsTerms& terms) {
  const std::vector<Field>& fields = snapshot.equations().setup().model.fields();
  Named<Named<double>> all;
  for (int field = 0; field < std::ssize(fields); ++field) {
    if (fields[field].is_unknown() && fields[field].swirl_of < 0) {
      all.emplace_back(fields[field].name, kind_of(fields[field]) == SpaceKind::velocity
                                               ? volume_balance(snapshot, field)
                                               : scalar_balance(snapshot, terms, field));
    }
  }
  return all;
}

} // namespace thermovem
