#include "framework/assembly/conservation.hpp"

#include <algorithm>

namespace thermovem {
namespace {

/// Whether each component is that of one field with a constraint, whose divergence is zero.
bool is_divergence_free(Model& model, const std::vector<Expression>& velocity) {
  const Node& first = model.expressions().node(velocity[0]);
  return first.operation == Operation::variable && first.variable.kind == Variable::Kind::field &&
         model.fields()[first.variable.index].multiplier >= 0 &&
         velocity == components_of(model, first.variable.index);
}

void add_convection(Model& model, int index, ConservingTerms& terms) {
  Expressions& e = model.expressions();
  const Field& field = model.fields()[index];
  const TransportTerms& transport = *field.transport;
  const Variable value{Variable::Kind::field, index};
  std::vector<Expression> used = transport.velocity;
  used.push_back(transport.amount);
  // A gradient has no trace that two cells agree on, so there would be nothing to conserve.
  if (std::ranges::any_of(e.variables(used), [](Variable variable) {
        return variable.derivative != Derivative::value;
      })) {
    return;
  }
  const bool is_plain =
      is_divergence_free(model, transport.velocity) &&
      std::ranges::all_of(e.variables({&transport.amount, 1}), [&](Variable variable) {
        return variable == value || variable.kind <= Variable::Kind::region;
      });
  // Otherwise the two quadratures may differ even for a uniform field, so the amount is counted
  // from that at the cell's mean value.
  Expression amount = transport.amount;
  if (!is_plain) {
    amount = e.subtract(amount, e.substitute(amount, [&](Variable variable) {
      return variable == value
                 ? std::optional(e.variable({Variable::Kind::field, index, 0, Derivative::mean}))
                 : std::nullopt;
    }));
  }
  Expression along_flow = e.constant(0);
  std::vector<Expression> flux;
  for (int axis = 0; axis < model.dimension(); ++axis) {
    along_flow =
        e.add(along_flow, e.multiply(transport.velocity[axis], e.spatial_derivative(amount, axis)));
    flux.push_back(e.multiply(transport.velocity[axis], amount));
  }
  const Expression divergence = is_plain ? along_flow : e.divergence(flux);
  terms.inside.push_back({field.mean_row, e.apply(Operation::negate, divergence), true});
  terms.rim.push_back({field.mean_row, e.multiply(amount, normal_velocity(model, index)), true});
}

Expression capacity_times_rate(Model& model, int field) {
  return model.expressions().multiply(model.fields()[field].transport->capacity,
                                      components_of(model, field, Derivative::rate)[0]);
}

} // namespace

Expression normal_velocity(Model& model, int field) {
  return model.expressions().normal_part(model.fields()[field].transport->velocity);
}

Expression storage_rate(Model& model, int field) {
  Expressions& e = model.expressions();
  const TransportTerms& transport = *model.fields()[field].transport;
  if (transport.memory < 0) {
    return capacity_times_rate(model, field);
  }
  // The rate of the memory h is factor (h - origin). So this is factor (H - origin), however long
  // ago h was brought up to date.
  const Expression lag = e.subtract(transport.amount, components_of(model, transport.memory)[0]);
  return e.add(e.multiply(e.variable({Variable::Kind::rate_factor}), lag),
               components_of(model, transport.memory, Derivative::rate)[0]);
}

ConservingTerms conserving_terms(Model& model, const Physics& physics) {
  ConservingTerms terms;
  for (const int index : physics.fields) {
    const Field& field = model.fields()[index];
    if (field.mean_row >= 0) {
      add_convection(model, index, terms);
    }
    if (field.transport && field.transport->memory >= 0) {
      // A sweep leaves this term as it is. The capacity that it freezes is then just dH/dT.
      terms.inside.push_back(
          {source_row(field, 0), model.expressions().subtract(storage_rate(model, index),
                                                              capacity_times_rate(model, index))});
    }
  }
  return terms;
}

} // namespace thermovem
