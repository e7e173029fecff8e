// Separation of variables: writes an expression as a sum of products f(some) g(others).
#pragma once

#include "framework/formula/expressions.hpp"

namespace thermovem {

struct SeparateTerm {
  Expression factor, function;
};

/// Goes through sums, products, quotients and choices whose condition is a factor. It stops at what
/// `is_factor` or `is_function`. What it cannot take apart becomes a function too.
std::vector<SeparateTerm> separate(Expressions& expressions, Expression of,
                                   const std::function<bool(Expression)>& is_factor,
                                   const std::function<bool(Expression)>& is_function);

/// The sum of the products. A function is not used where its factor is zero.
Expression recombine(Expressions& expressions, std::span<const SeparateTerm> terms);

} // namespace thermovem
