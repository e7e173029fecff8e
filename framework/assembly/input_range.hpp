// Checks the values of an input against its declared range, and words the refusal.
#pragma once

#include <thermovem/declaration.hpp>
#include <thermovem/solution.hpp>

namespace thermovem {

/// The first value that is not finite or not in the range, if one is declared; else `count`.
int first_invalid(const double* values, int count, const Parameter* declared);

/// "at (0.5, 0.25), where T = 300".
std::string describe_place(Point position, const Named<double>& scalars);

/// "is -1 PLACE, but must be finite and above 0; ...".
std::string out_of_range(double value, const Parameter* declared, const std::string& place);

} // namespace thermovem
