// The solution on a finer mesh of triangles and convex quadrilaterals, for drawing.
#pragma once

#include <thermovem/solution.hpp>

namespace thermovem::writers {

/// Neighbouring cells share their points unless their regions differ or a named curve parts them.
/// Where a formula jumps, such a point has the mean of its values; where none of them is finite,
/// NaN.
struct Samples {
  std::vector<Point> points;
  std::vector<int> corners;                ///< Of all pieces, anticlockwise.
  std::vector<int> ends;                   ///< Where each piece ends in `corners`.
  std::vector<int> cells;                  ///< The cell that each piece is part of.
  std::vector<std::vector<double>> values; ///< By formula, then point.
};

/// A solution is asked for about this many points at a time, which bounds the memory.
inline constexpr std::size_t points_per_call = 16384;

/// Cells have the same number if they belong to the same regions.
std::vector<int> region_classes(const std::map<std::string, std::vector<int>>& regions, int cells);

/// Enough points for a coarse mesh to look smooth.
inline constexpr double usual_points = 20000;

/// Into how many parts to cut each side: enough for the order, and more if that gives
/// fewer points than are wanted.
int default_subdivisions(const Solution& solution, double wanted_points = usual_points);

/// Every formula of every field, in order.
std::vector<std::string> formulas_of(const std::vector<OutputField>& fields);

Samples sample_cells(const Solution& solution, std::span<const int> cells, int subdivisions,
                     std::span<const std::string> formulas);

} // namespace thermovem::writers
