// Elements with nodes along their sides, which may be curved.
#pragma once

#include <thermovem/curves.hpp>

namespace thermovem::readers {

/// Which of an element's nodes lie on each side, from one corner to the next.
using Layout = std::vector<std::vector<int>>;

/// The corners, then each side's inner nodes in order round the element; with two corners, a line.
/// Side i has the order `orders[i % 2]`.
Layout layout_in_turn(int corners, std::array<int, 2> orders);
/// The corners, then one node for each side, in every order.
std::vector<Layout> quadratic_layouts(int corners);

class HighOrderSides {
public:
  /// Takes the layout that fits the positions best, since formats leave it open or differ.
  void add(std::span<const int> nodes, std::span<const Layout> layouts,
           std::span<const Point> positions);

  /// Drops the vertices that served only as inner nodes.
  [[nodiscard]] CurvedMeshData with(MeshData mesh) &&;

private:
  std::vector<std::vector<Point>> curves_;
  std::vector<char> is_node_;
};

} // namespace thermovem::readers
