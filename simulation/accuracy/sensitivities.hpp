// The derivatives of a steady solution's quantities by the case's parameters.
//
// With the adjoint z of a quantity Q, its derivative is that of Q - z . R at the present state,
// plus what the prescribed values add. That needs no further solve, so it is taken by differences.
// These reach every use of a parameter, also inside a plugin's settings.
#pragma once

#include "simulation/measures/quantities.hpp"
#include "solvers/problem.hpp"

namespace thermovem {

/// result[q][p] is the derivative of number q of flatten(quantities) by parameters[p], which are
/// indices as Scope::parameter_index gives them. It costs one factorisation, a linear solve for
/// each quantity, and four residuals for each parameter. Only if prescribed values depend on the
/// fields does it solve four times for each parameter, as `attempt` says.
///
/// The problem must be solved, with its multipliers recovered; it is left as it was. The whole team
/// calls it. Throws NotConverged, or InputError if a parameter cannot be changed at all.
std::vector<std::vector<double>> find_sensitivities(Problem& problem, const Quantities& quantities,
                                                    std::span<const int> parameters,
                                                    const Attempt& attempt);

/// A function that tells, to first order, how far each number has followed the parameters since
/// this call. Each use costs one residual. The state must stay as it is, and the arguments alive.
std::function<std::vector<double>()> linear_response(Problem& problem, const Quantities& quantities,
                                                     const Attempt& attempt);

/// Throws an InputError at `name` unless the parameter can be changed by a little, up or down.
void require_variable(Problem& problem, int parameter, const Value& name);

/// About the round-off in a quantity that has this gradient. The whole team calls it.
double round_off_of(const Discretisation& discretisation, double value,
                    std::span<const double> gradient, std::span<const double> state);

} // namespace thermovem
