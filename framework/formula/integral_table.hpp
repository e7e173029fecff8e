// The integral of a function of one variable, as a piecewise polynomial that is made when needed.
//
// The axis is cut into fixed blocks, from 0 to 1, to 2, to 4 and so on, and their mirror images.
// Each is refined alone, so the values do not depend on the order in which they are asked for.
#pragma once

#include "framework/formula/expressions.hpp"

namespace thermovem {

/// The integral of `of`, which names `by` and parameters only. It counts as zero where it has no
/// value. The result's derivative by `by` is `of` itself.
Expression tabulated_integral(Expressions& expressions, Expression of, Variable by,
                              const std::function<double(Variable)>& uniform);

} // namespace thermovem
