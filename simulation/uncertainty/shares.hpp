// The share of an output's variance that each input causes by itself: its first-order Sobol index.
#pragma once

#include "simulation/uncertainty/sobol_points.hpp"
#include "simulation/uncertainty/sparse_grid.hpp"

#include <span>
#include <vector>

namespace thermovem::uncertainty {

/// Exact for the grid's interpolant.
std::vector<double> shares_on_grid(const SparseGrid& grid, int output,
                                   std::span<const RandomVariable> variables);

/// From a fit of the values at some Sobol points by a sum of one function for each input. That of a
/// field is a function of one sum of its terms, which the output's `gradient` (if it is not empty)
/// and the samples choose. What else the field does is not counted.
std::vector<double> shares_from_samples(SobolPoints& points, std::span<const int> indices,
                                        std::span<const double> values,
                                        std::span<const RandomVariable> variables,
                                        std::span<const double> gradient);

} // namespace thermovem::uncertainty
