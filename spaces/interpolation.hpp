// Sets a field's degrees of freedom from a function.
#pragma once

#include "framework/assembly/sampler.hpp"

namespace thermovem {

/// A row for each component, at points in own cells.
using PointFunction = std::function<Sampler::Values(std::span<const CellPoint>)>;

/// Nodal values are means over the cells that meet there. A velocity's divergence moments are set
/// to zero. The whole team calls it.
void interpolate(const Discretisation& discretisation, int field, const PointFunction& function,
                 std::span<double> values);

/// The same for a constant scalar.
void set_constant(const DofMap& map, double level, std::span<double> values);

} // namespace thermovem
