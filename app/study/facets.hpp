// Finds straight edges that stand for a curve. No higher order removes their error.
#pragma once

#include <thermovem/solution.hpp>

namespace thermovem::app {

/// Gentle bends between straight edges, on the outline, on named curves and between regions. One
/// counts only if the bends before and after it are gentle too and turn the same way, which those
/// of a diffuser or a chamfer do not.
std::vector<Point> facet_corners(const Solution& solution);

} // namespace thermovem::app
