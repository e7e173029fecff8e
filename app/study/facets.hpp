// Finds straight edges that stand for a curve. No higher order removes their error.
#pragma once

#include <thermovem/solid_solution.hpp>

namespace thermovem::app {

/// In radians: more than files round by, and less than at the corners of an octagon.
inline constexpr double least_bend = 1e-4, greatest_bend = 0.7;

/// Gentle bends between straight edges, on the outline, on named curves and between regions. One
/// counts only if the bends before and after it are gentle too and turn the same way, which those
/// of a diffuser or a chamfer do not.
std::vector<Position> facet_corners(const Solution& solution);
/// The same between flat faces: a point of each line along which they bend.
std::vector<Position> facet_corners(const SolidMesh& mesh);

} // namespace thermovem::app
