// A 3D solution on VTK's Lagrange tetrahedra and hexahedra.
#pragma once

#include "support/grid.hpp"

#include <thermovem/solid_solution.hpp>

namespace thermovem::writers {

/// Neighbouring cells share their points unless their regions differ or a named surface parts them.
/// Where a formula jumps, such a point has the mean of its values; where none of them is finite,
/// NaN.
struct SolidSamples {
  GridCells pieces;
  std::vector<int> cells;                  ///< The cell that each piece is part of.
  std::vector<std::vector<double>> values; ///< By formula, then point.
};

/// VTK draws Lagrange cells up to this degree.
inline constexpr int highest_lagrange_degree = 10;

/// Of the cells that this member of the team owns.
SolidSamples sample_solid(const AnySolution& solution, int degree,
                          std::span<const std::string> formulas);

} // namespace thermovem::writers
