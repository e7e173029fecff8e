#include "framework/formula/antiderivative.hpp"

#include <algorithm>

namespace thermovem {

std::optional<Expression> antiderivative(Expressions& e, Expression of, Variable by,
                                         const std::function<double(Variable)>& /*uniform*/) {
  // Of a polynomial: the sum of (-1)^n x^(n + 1) / (n + 1)! times its derivative number n.
  constexpr int highest_degree = 8;
  Expression sum = e.constant(0);
  Expression factor = e.variable(by);
  for (int n = 0; n <= highest_degree; ++n) {
    if (e.node(of).has_calls) {
      return std::nullopt;
    }
    sum = e.add(sum, e.multiply(factor, of));
    if (std::ranges::count(e.variables({&of, 1}), by) == 0) {
      return sum;
    }
    of = e.derivative(of, [&](Variable leaf) { return e.constant(leaf == by ? 1 : 0); });
    factor = e.multiply(factor, e.multiply(e.constant(-1.0 / (n + 2)), e.variable(by)));
  }
  return std::nullopt;
}

} // namespace thermovem
