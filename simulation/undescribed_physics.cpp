#include "simulation/undescribed_physics.hpp"

#include <algorithm>

namespace thermovem {

BalanceTerms guess_balance_terms(Model& model, PhysicsTerms& terms, int index) {
  Expressions& e = model.expressions();
  const Field& field = model.fields()[index];
  const Expression value = components_of(model, index)[0];
  const std::vector<Expression> arguments =
      expressions_of(model.physics()[field.physics].arguments);
  const auto row = std::ranges::find(arguments, value) - arguments.begin();
  const auto source_with = [&](Expression normal_share, Expression rate) {
    std::vector<Expression> changed = arguments;
    for (int axis = 0; axis < model.dimension(); ++axis) {
      changed[row + 1 + axis] =
          e.multiply(normal_share, e.variable({Variable::Kind::normal, 0, axis}));
    }
    changed[row + 1 + model.dimension()] = rate;
    return terms.interior(field.physics, source_row(field, 0), changed);
  };
  const Expression zero = e.constant(0);
  const Expression sink = source_with(zero, zero);
  return {e.subtract(zero, sink),
          e.subtract(source_with(zero, arguments[row + 1 + model.dimension()]), sink),
          e.subtract(e.subtract(source_with(value, zero), sink),
                     terms.boundary(field.physics, correction_row(field, 0), arguments))};
}

} // namespace thermovem
