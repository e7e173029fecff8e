// Checks the values of a physics' input against its declared range, and words the refusal.
#pragma once

#include "framework/kernel/graph/model.hpp"
#include "framework/kernel/mesh/any_mesh.hpp"

namespace thermovem {

/// The first value that is not finite or not in the range, if one is declared; else `count`.
int first_invalid(const double* values, int count, const Parameter* declared);

/// "at (0.5, 0.25), where T = 300".
std::string describe_place(Position position, int dimension, const Named<double>& scalars = {});

/// Throws OutOfRange.
[[noreturn]] void refuse_input(const Argument& input, double value, const std::string& place);

/// Refuses the first of a formula's values at these points that is not valid.
void require_valid(const Argument& input, std::span<const std::vector<double>> components,
                   std::span<const Location> points, int dimension);

} // namespace thermovem
