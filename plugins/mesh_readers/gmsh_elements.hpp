// The numbers that Gmsh gives its element types.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

namespace thermovem::readers {

/// An element's corners are its first nodes.
struct GmshElement {
  int type, corners, nodes;
};

// clang-format off
inline constexpr auto gmsh_elements = std::to_array<GmshElement>({
    {2, 3, 3}, {3, 4, 4}, {1, 2, 2}, {15, 1, 1},
    // Orders 2 to 10: lines, triangles, quadrangles, then the last two without inner nodes.
    {8, 2, 3}, {26, 2, 4}, {27, 2, 5}, {28, 2, 6}, {62, 2, 7}, {63, 2, 8}, {64, 2, 9}, {65, 2, 10},
    {66, 2, 11},
    {9, 3, 6}, {21, 3, 10}, {23, 3, 15}, {25, 3, 21}, {42, 3, 28}, {43, 3, 36}, {44, 3, 45},
    {45, 3, 55}, {46, 3, 66},
    {10, 4, 9}, {36, 4, 16}, {37, 4, 25}, {38, 4, 36}, {47, 4, 49}, {48, 4, 64}, {49, 4, 81},
    {50, 4, 100}, {51, 4, 121},
    {20, 3, 9}, {22, 3, 12}, {24, 3, 15}, {52, 3, 18}, {53, 3, 21}, {54, 3, 24}, {55, 3, 27},
    {56, 3, 30},
    {16, 4, 8}, {39, 4, 12}, {40, 4, 16}, {41, 4, 20}, {57, 4, 24}, {58, 4, 28}, {59, 4, 32},
    {60, 4, 36}, {61, 4, 40}});
// clang-format on

inline bool is_gmsh_volume(std::int64_t type) {
  constexpr auto ranges = std::to_array<std::array<int, 2>>(
      {{4, 7}, {11, 14}, {17, 19}, {29, 33}, {71, 75}, {79, 83}, {90, 132}});
  return std::any_of(ranges.begin(), ranges.end(),
                     [&](const auto& range) { return type >= range[0] && type <= range[1]; });
}

} // namespace thermovem::readers
