// Finds places where parts of a mesh were probably meant to meet, and do not.
#pragma once

#include "framework/kernel/mesh/any_mesh.hpp"

namespace thermovem {

/// At most one warning, of the kind "gap". It looks at the outline only, so it costs little.
std::vector<Warning> mesh_warnings(const Mesh& mesh);
std::vector<Warning> mesh_warnings(const AnyMesh& mesh);

// What the searches in the two dimensions share.

/// The depth of a sliver over its chord. A quarter of a circle, the coarsest edge that anyone
/// draws, has 0.21.
inline constexpr double deepest_sliver = 0.25;
/// The width of a gap over the size of the cells beside it. Whoever means a gap gives it more, or
/// its sides could not follow a curve without crossing.
inline constexpr double narrow_gap = 0.03;
/// The same where there is a sign that the gap is meant: names on both sides, or the tip of a
/// notch. Coordinates written with four digits are off by about this much.
inline constexpr double hairline_gap = 0.003;
/// Two sides face each other if the cosine of the angle between them is below this.
inline constexpr double facing_cosine = -0.9;

struct Gap {
  Position place;
  double width = 0;
};

std::vector<Warning> gap_warning(const std::vector<Gap>& gaps, int dimensions);

} // namespace thermovem
