// The numbers that Gmsh gives its element types.
#pragma once

#include "high_order.hpp"

#include <algorithm>
#include <array>
#include <cstdint>

namespace thermovem::readers {

/// An element's corners are its first nodes, and those on its sides come next.
struct GmshElement {
  int type, corners, nodes, order;
};

// clang-format off
inline constexpr auto gmsh_elements = std::to_array<GmshElement>({
    {2, 3, 3, 1}, {3, 4, 4, 1}, {1, 2, 2, 1}, {15, 1, 1, 1},
    // Orders 2 to 10: lines, triangles, quadrangles, then the last two without inner nodes.
    {8, 2, 3, 2}, {26, 2, 4, 3}, {27, 2, 5, 4}, {28, 2, 6, 5}, {62, 2, 7, 6},
    {63, 2, 8, 7}, {64, 2, 9, 8}, {65, 2, 10, 9}, {66, 2, 11, 10},
    {9, 3, 6, 2}, {21, 3, 10, 3}, {23, 3, 15, 4}, {25, 3, 21, 5}, {42, 3, 28, 6},
    {43, 3, 36, 7}, {44, 3, 45, 8}, {45, 3, 55, 9}, {46, 3, 66, 10},
    {10, 4, 9, 2}, {36, 4, 16, 3}, {37, 4, 25, 4}, {38, 4, 36, 5}, {47, 4, 49, 6},
    {48, 4, 64, 7}, {49, 4, 81, 8}, {50, 4, 100, 9}, {51, 4, 121, 10},
    {20, 3, 9, 3}, {22, 3, 12, 4}, {24, 3, 15, 5}, {52, 3, 18, 6}, {53, 3, 21, 7},
    {54, 3, 24, 8}, {55, 3, 27, 9}, {56, 3, 30, 10},
    {16, 4, 8, 2}, {39, 4, 12, 3}, {40, 4, 16, 4}, {41, 4, 20, 5}, {57, 4, 24, 6},
    {58, 4, 28, 7}, {59, 4, 32, 8}, {60, 4, 36, 9}, {61, 4, 40, 10}});
// clang-format on

/// For formats in which Gmsh writes an element's nodes without its type.
inline std::vector<Layout> gmsh_layouts(int corners, std::ptrdiff_t nodes) {
  std::vector<Layout> layouts;
  for (const GmshElement& element : gmsh_elements) {
    if (element.corners == corners && element.nodes == nodes) {
      layouts.push_back(layout_in_turn(corners, {element.order, element.order}));
    }
  }
  return layouts;
}

inline bool is_gmsh_volume(std::int64_t type) {
  constexpr auto ranges = std::to_array<std::array<int, 2>>(
      {{4, 7}, {11, 14}, {17, 19}, {29, 33}, {71, 75}, {79, 83}, {90, 132}});
  return std::any_of(ranges.begin(), ranges.end(),
                     [&](const auto& range) { return type >= range[0] && type <= range[1]; });
}

} // namespace thermovem::readers
