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
  bool is_solid = false;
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
    {58, 4, 28, 7}, {59, 4, 32, 8}, {60, 4, 36, 9}, {61, 4, 40, 10},
    // Tetrahedra, pyramids, prisms and hexahedra, then the same with nodes on their edges alone.
    {4, 4, 4, 1, true}, {11, 4, 10, 2, true}, {29, 4, 20, 3, true}, {30, 4, 35, 4, true},
    {31, 4, 56, 5, true}, {71, 4, 84, 6, true}, {72, 4, 120, 7, true}, {73, 4, 165, 8, true},
    {74, 4, 220, 9, true}, {75, 4, 286, 10, true},
    {7, 5, 5, 1, true}, {14, 5, 14, 2, true}, {118, 5, 30, 3, true}, {119, 5, 55, 4, true},
    {120, 5, 91, 5, true}, {121, 5, 140, 6, true}, {122, 5, 204, 7, true}, {123, 5, 285, 8, true},
    {124, 5, 385, 9, true},
    {6, 6, 6, 1, true}, {13, 6, 18, 2, true}, {90, 6, 40, 3, true}, {91, 6, 75, 4, true},
    {106, 6, 126, 5, true}, {107, 6, 196, 6, true}, {108, 6, 288, 7, true},
    {109, 6, 405, 8, true}, {110, 6, 550, 9, true},
    {5, 8, 8, 1, true}, {12, 8, 27, 2, true}, {92, 8, 64, 3, true}, {93, 8, 125, 4, true},
    {94, 8, 216, 5, true}, {95, 8, 343, 6, true}, {96, 8, 512, 7, true}, {97, 8, 729, 8, true},
    {98, 8, 1000, 9, true},
    {137, 4, 16, 3, true}, {32, 4, 22, 4, true}, {33, 4, 28, 5, true}, {79, 4, 34, 6, true},
    {80, 4, 40, 7, true}, {81, 4, 46, 8, true}, {82, 4, 52, 9, true}, {83, 4, 58, 10, true},
    {19, 5, 13, 2, true}, {125, 5, 21, 3, true}, {126, 5, 29, 4, true}, {127, 5, 37, 5, true},
    {128, 5, 45, 6, true}, {129, 5, 53, 7, true}, {130, 5, 61, 8, true}, {131, 5, 69, 9, true},
    {18, 6, 15, 2, true}, {111, 6, 24, 3, true}, {112, 6, 33, 4, true}, {113, 6, 42, 5, true},
    {114, 6, 51, 6, true}, {115, 6, 60, 7, true}, {116, 6, 69, 8, true}, {117, 6, 78, 9, true},
    {17, 8, 20, 2, true}, {99, 8, 32, 3, true}, {100, 8, 44, 4, true}, {101, 8, 56, 5, true},
    {102, 8, 68, 6, true}, {103, 8, 80, 7, true}, {104, 8, 92, 8, true}, {105, 8, 104, 9, true}});
// clang-format on

/// For formats in which Gmsh writes an element's nodes without its type.
inline std::vector<Layout> gmsh_layouts(int corners, std::ptrdiff_t nodes) {
  std::vector<Layout> layouts;
  for (const GmshElement& element : gmsh_elements) {
    if (!element.is_solid && element.corners == corners && element.nodes == nodes) {
      layouts.push_back(layout_in_turn(corners, {element.order, element.order}));
    }
  }
  return layouts;
}

} // namespace thermovem::readers
