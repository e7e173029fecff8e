// A partial derivative of an external function, as a function that can be differentiated again.
#pragma once

#include "framework/formula/expressions.hpp"

namespace thermovem {

/// Its values are `function`'s own derivatives by argument `by`; its derivatives are differences of
/// those.
std::shared_ptr<const ExternalFunction>
partial_derivative_of(std::shared_ptr<const ExternalFunction> function, int arity, int by);

} // namespace thermovem
