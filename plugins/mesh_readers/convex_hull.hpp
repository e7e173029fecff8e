// The faces of a convex cell of which a file gives only the corners.
#pragma once

#include <thermovem/solid_mesh.hpp>

namespace thermovem::readers {

/// Every three points are tried as a face, which is quick only for a few.
inline constexpr int max_hull_points = 64;

/// The corners of each face in turn, as indices of `points`.
std::vector<std::vector<int>> convex_hull(std::span<const Position> points);

} // namespace thermovem::readers
