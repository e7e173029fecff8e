// The integral of an expression by one of its variables.
#pragma once

#include "framework/formula/expressions.hpp"

namespace thermovem {

/// An expression whose derivative by `by` is `of`. There is one if `of` is a sum of functions of
/// `by` and of parameters, each times a factor that does not name `by`. `uniform` gives the present
/// value of each uniform variable, and must outlive the graph.
std::optional<Expression> antiderivative(Expressions& expressions, Expression of, Variable by,
                                         const std::function<double(Variable)>& uniform);

} // namespace thermovem
