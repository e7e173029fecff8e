// A partial derivative of an external function, as a function that can be differentiated again.
#pragma once

#include "framework/formula/expressions.hpp"

namespace thermovem {

/// Its values are `function`'s own slopes by argument `by`; its slopes are differences of those.
std::shared_ptr<const ExternalFunction> slope_of(std::shared_ptr<const ExternalFunction> function,
                                                 int arity, int by);

} // namespace thermovem
