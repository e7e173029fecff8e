#include "framework/formula/functions.hpp"

#include <array>

namespace thermovem {
namespace {

using Operands = std::span<const Expression>;

template <Operation Unary> Expression unary(Expressions& e, Operands of) {
  return e.apply(Unary, of[0]);
}

template <Operation Binary> Expression binary(Expressions& e, Operands of) {
  Expression result = of[0];
  for (const Expression next : of.subspan(1)) {
    result = e.apply(Binary, result, next);
  }
  return result;
}

template <Operation Binary> Expression reversed(Expressions& e, Operands of) {
  return e.apply(Binary, of[1], of[0]);
}

template <int Axis> Expression along(Expressions& e, Operands of) {
  return e.spatial_derivative(of[0], Axis);
}

Expression same(Expressions& /*e*/, Operands of) { return of[0]; }

Expression branch(Expressions& e, Operands of) { return e.branch(of[0], of[1], of[2]); }

/// div(k grad f)
Expression diffusion(Expressions& e, Operands of) {
  std::vector<Expression> flux(e.dimension);
  for (int axis = 0; axis < e.dimension; ++axis) {
    flux[axis] = e.multiply(of[0], e.spatial_derivative(of[1], axis));
  }
  return e.divergence(flux);
}

using enum Operation;

constexpr auto table = std::to_array<Function>({
    // The parser joins these two into one step of three operands.
    {"?", 2, branch, 1, true},
    {":", 2, same, 1, true},
    {"||", 2, binary<either>, 2},
    {"or", 2, binary<either>, 2},
    {"&&", 2, binary<both>, 3},
    {"and", 2, binary<both>, 3},
    {"==", 2, binary<equal>, 4},
    {"!=", 2, binary<not_equal>, 4},
    {"<", 2, binary<less>, 5},
    {"<=", 2, binary<less_equal>, 5},
    {">", 2, reversed<less>, 5},
    {">=", 2, reversed<less_equal>, 5},
    {"+", 2, binary<add>, 6},
    {"-", 2, binary<subtract>, 6},
    {"*", 2, binary<multiply>, 7},
    {"/", 2, binary<divide>, 7},
    {"+", 1, same, 8},
    {"-", 1, unary<negate>, 8},
    {"^", 2, binary<power>, 9, true},
    {"**", 2, binary<power>, 9, true},
    {"abs", 1, unary<abs>},
    {"acos", 1, unary<acos>},
    {"asin", 1, unary<asin>},
    {"atan", 1, unary<atan>},
    {"atan2", 2, binary<atan2>},
    {"ceil", 1, unary<ceil>},
    {"cos", 1, unary<cos>},
    {"cosh", 1, unary<cosh>},
    {"ddx", 1, along<0>},
    {"ddy", 1, along<1>},
    {"ddz", 1, along<2>},
    {"diffusion", 2, diffusion},
    {"erf", 1, unary<erf>},
    {"exp", 1, unary<exp>},
    {"floor", 1, unary<floor>},
    {"if", 3, branch},
    {"ln", 1, unary<log>},
    {"log", 1, unary<log>},
    {"log10", 1, unary<log10>},
    {"log2", 1, unary<log2>},
    {"max", Function::two_or_more, binary<max>},
    {"min", Function::two_or_more, binary<min>},
    {"pow", 2, binary<power>},
    {"sign", 1, unary<sign>},
    {"sin", 1, unary<sin>},
    {"sinh", 1, unary<sinh>},
    {"sqrt", 1, unary<sqrt>},
    {"tan", 1, unary<tan>},
    {"tanh", 1, unary<tanh>},
});
static_assert(table[operator_count - 1].precedence > 0 && table[operator_count].precedence == 0);

} // namespace

std::span<const Function> functions() { return table; }

} // namespace thermovem
