// Symbolic differentiation of the graph.
#include "framework/formula/graph.hpp"
#include "framework/formula/partial_derivative.hpp"

#include <thermovem/error.hpp>

#include <algorithm>
#include <numbers>

namespace thermovem {
namespace {

/// What a field's derivative becomes when it is differentiated along an axis.
Derivative along(Derivative derivative, int axis) {
  if (derivative == Derivative::value) {
    return derivative_along(axis);
  }
  const auto [first, second] = axes_of(derivative);
  if (first < 0 || second >= 0) {
    throw InputError("a field can be differentiated at most twice in space");
  }
  const int high = std::max(first, axis);
  return static_cast<Derivative>(static_cast<int>(Derivative::xx) + high * (high + 1) / 2 +
                                 std::min(first, axis));
}

/// 1/a, but 0 where a is: the derivative of a cone at its tip is taken as 0.
Expression inverse_or_zero(Expressions& e, Expression a) {
  return e.choose(a, e.divide(e.constant(1), a), e.constant(0));
}

/// The derivative of `result`, which is `operation` of `a`.
Expression unary_derivative(Expressions& e, Operation operation, Expression a, Expression result) {
  using enum Operation;
  const Expression one = e.constant(1);
  const auto square = [&](Expression base) { return e.multiply(base, base); };
  const auto arcsine_derivative = [&] {
    return inverse_or_zero(e, e.apply(sqrt, e.subtract(one, square(a))));
  };
  switch (operation) {
  case negate:
    return e.constant(-1);
  case sqrt:
    return e.choose(result, e.divide(e.constant(0.5), result), e.constant(0));
  case abs:
    return e.apply(sign, a);
  case exp:
    return result;
  case log:
    return e.divide(one, a);
  case log10:
    return e.divide(e.constant(std::numbers::log10e), a);
  case log2:
    return e.divide(e.constant(std::numbers::log2e), a);
  case sin:
    return e.apply(cos, a);
  case cos:
    return e.apply(negate, e.apply(sin, a));
  case tan:
    return e.add(one, square(result));
  case asin:
    return arcsine_derivative();
  case acos:
    return e.apply(negate, arcsine_derivative());
  case atan:
    return e.divide(one, e.add(one, square(a)));
  case sinh:
    return e.apply(cosh, a);
  case cosh:
    return e.apply(sinh, a);
  case tanh:
    return e.subtract(one, square(result));
  case erf:
    return e.multiply(e.constant(2 * std::numbers::inv_sqrtpi),
                      e.apply(exp, e.apply(negate, square(a))));
  default: // Steps.
    return e.constant(0);
  }
}

/// The derivative of `result`, which is `operation` of `a` and `b`, by a if `first` and else by b.
Expression binary_derivative(Expressions& e, Operation operation, Expression a, Expression b,
                             Expression result, bool first) {
  using enum Operation;
  const Expression one = e.constant(1);
  switch (operation) {
  case add:
    return one;
  case subtract:
    return e.constant(first ? 1 : -1);
  case multiply:
    return first ? b : a;
  case divide:
    return e.divide(first ? one : e.apply(negate, result), b);
  case power:
    // At a = 0 the derivative by a is 1 for b = 1, and is taken as 0 where it would be infinite.
    return first ? e.choose(e.apply(either, a, e.apply(less_equal, one, b)),
                            e.multiply(b, e.apply(power, a, e.subtract(b, one))), e.constant(0))
                 : e.choose(a, e.multiply(result, e.apply(log, a)), e.constant(0));
  case atan2:
    return e.multiply(first ? b : e.apply(negate, a),
                      inverse_or_zero(e, e.add(e.multiply(a, a), e.multiply(b, b))));
  default: // Comparisons and logic.
    return e.constant(0);
  }
}

} // namespace

Expression Expressions::partial_of_call(Expression call, int argument) {
  Node partial = node(call);
  if (const auto formula =
          partial.function->derivative_formula(*this, partial.operands, argument)) {
    return branch(partial.operands.back(), *formula, constant(0));
  }
  auto& function = graph_->derivatives[{partial.function.get(), argument}];
  if (!function) {
    function = partial_derivative_of(partial.function,
                                     static_cast<int>(partial.operands.size()) - 1, argument);
  }
  partial.function = function;
  return intern(std::move(partial));
}

Expression Expressions::partial(Expression of, int operand) {
  const Node& at = node(of);
  if (at.operation == Operation::call) {
    const bool is_guard = operand + 1 == static_cast<int>(at.operands.size());
    return is_guard ? constant(0) : partial_of_call(of, operand);
  }
  return at.operands.size() == 1 ? unary_derivative(*this, at.operation, at.operands[0], of)
                                 : binary_derivative(*this, at.operation, at.operands[0],
                                                     at.operands[1], of, operand == 0);
}

Expression Expressions::derivative(Expression of, const std::function<Expression(Variable)>& seed) {
  const Expression zero = constant(0);
  return transform(of, [&](Expression part, const std::vector<Expression>& changes) {
    const Node& at = node(part);
    // A choice selects a derivative and does not weigh both, one of which may be NaN.
    switch (at.operation) {
    case Operation::variable:
      return seed(at.variable);
    case Operation::choose:
      return choose(at.operands[0], changes[1], changes[2]);
    case Operation::min:
      return choose(apply(Operation::less, at.operands[0], at.operands[1]), changes[0], changes[1]);
    case Operation::max:
      return choose(apply(Operation::less, at.operands[1], at.operands[0]), changes[0], changes[1]);
    case Operation::subtract:
      return subtract(changes[0], changes[1]);
    default:
      break;
    }
    Expression sum = zero;
    for (int i = 0; i < static_cast<int>(changes.size()); ++i) {
      if (changes[i] != zero) {
        sum = add(sum, multiply(partial(part, i), changes[i]));
      }
    }
    return sum;
  });
}

Expression Expressions::spatial_derivative(Expression of, int axis) {
  if (axis >= dimension) {
    throw InputError("ddz needs a 3D mesh, but the problem is plane");
  }
  return derivative(of, [&](Variable leaf) {
    if (leaf.is_state() && leaf.derivative != Derivative::mean) {
      leaf.derivative = along(leaf.derivative, axis);
      return variable(leaf);
    }
    return constant(leaf.kind == Variable::Kind::position && leaf.component == axis ? 1 : 0);
  });
}

Expression Expressions::divergence(std::span<const Expression> vector) {
  Expression sum = constant(0);
  for (int axis = 0; axis < std::ssize(vector); ++axis) {
    const Expression along_axis = spatial_derivative(vector[axis], axis);
    sum = add(sum, along_axis);
    if (radial == axis) { // On the axis the quotient has the derivative as its limit.
      const Expression radius = variable({Variable::Kind::position, 0, axis});
      sum = add(sum, choose(radius, divide(vector[axis], radius), along_axis));
    }
  }
  return sum;
}

Expression Expressions::normal_part(std::span<const Expression> vector) {
  Expression sum = constant(0);
  for (int axis = 0; axis < std::ssize(vector); ++axis) {
    sum = add(sum, multiply(vector[axis], variable({Variable::Kind::normal, 0, axis})));
  }
  return sum;
}

Expression Expressions::with_tolerance(Expression condition, Expression distance) {
  return transform(condition, [&](Expression part, const std::vector<Expression>& sides) {
    const Operation operation = node(part).operation;
    if (operation != Operation::equal && operation != Operation::not_equal &&
        operation != Operation::less_equal) {
      return rebuild(part, sides);
    }
    // To first order, the sides are equal at a distance of |gap| / |grad gap|.
    const Expression gap = subtract(sides[0], sides[1]);
    Expression steepness = constant(0);
    for (int axis = 0; axis < dimension; ++axis) {
      steepness = add(steepness, apply(Operation::abs, spatial_derivative(gap, axis)));
    }
    const Expression slack = multiply(distance, steepness);
    if (operation == Operation::less_equal) {
      return apply(operation, gap, slack);
    }
    const Expression close = apply(Operation::less_equal, apply(Operation::abs, gap), slack);
    return operation == Operation::equal ? close : subtract(constant(1), close);
  });
}

} // namespace thermovem
