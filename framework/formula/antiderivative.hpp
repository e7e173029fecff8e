// The integral of an expression by one of its variables.
#pragma once

#include "framework/formula/expressions.hpp"

namespace thermovem {

/// An expression whose derivative by `by` is `of`, or nothing if none can be found. `uniform` gives
/// the present value of each uniform variable, and must outlive the graph.
std::optional<Expression> antiderivative(Expressions& expressions, Expression of, Variable by,
                                         const std::function<double(Variable)>& uniform);

} // namespace thermovem
