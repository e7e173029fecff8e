#include "framework/formula/antiderivative.hpp"

#include "framework/formula/enclosure.hpp"
#include "framework/formula/integral_table.hpp"
#include "framework/formula/separation.hpp"

#include <algorithm>

namespace thermovem {
namespace {

bool names_variable(const Expressions& e, Expression of, Variable variable) {
  return std::ranges::count(e.variables({&of, 1}), variable) > 0;
}

/// The sum of (-1)^n x^(n + 1) / (n + 1)! times derivative number n, if that ends soon.
std::optional<Expression> polynomial_integral(Expressions& e, Expression of, Variable by) {
  constexpr int highest_degree = 4; // Beyond it the terms cancel, and a table is cheaper.
  // A choice by the variable has a comparison, and so is no polynomial.
  if (may_be_rough(e, of, [&](Expression part) { return names_variable(e, part, by); })) {
    return std::nullopt;
  }
  Expression sum = e.constant(0);
  Expression factor = e.variable(by);
  for (int n = 0; n <= highest_degree; ++n) {
    sum = e.add(sum, e.multiply(factor, of));
    if (!names_variable(e, of, by)) {
      return sum;
    }
    of = e.derivative(of, [&](Variable leaf) { return e.constant(leaf == by ? 1 : 0); });
    factor = e.multiply(factor, e.multiply(e.constant(-1.0 / (n + 2)), e.variable(by)));
  }
  return std::nullopt;
}

} // namespace

std::optional<Expression> antiderivative(Expressions& e, Expression of, Variable by,
                                         const std::function<double(Variable)>& uniform) {
  if (const auto exact = polynomial_integral(e, of, by)) {
    return exact;
  }
  const auto is_function = [&](Expression part) {
    return std::ranges::all_of(e.variables({&part, 1}),
                               [&](Variable leaf) { return leaf == by || leaf.is_uniform(); });
  };
  std::vector<SeparateTerm> terms = separate(
      e, of, [&](Expression part) { return !names_variable(e, part, by); }, is_function);
  for (auto& [factor, function] : terms) {
    const auto exact = polynomial_integral(e, function, by);
    if (!exact && !is_function(function)) {
      return std::nullopt;
    }
    function = exact ? *exact : tabulated_integral(e, function, by, uniform);
  }
  return recombine(e, terms);
}

} // namespace thermovem
