// Quadrature points on sides of cells, in either dimension.
#pragma once

#include "spaces/layouts.hpp"

namespace thermovem {

struct SidePoints {
  std::vector<Location> points;
  std::vector<double> weights; ///< They include the depth.
  std::vector<Position> normals;
  std::vector<int> start{0}; ///< Where each side's points begin, and where the last one's end.
  int count;                 ///< In each direction along a side.

  /// Enough for the product of three traces.
  explicit SidePoints(int order) : count(3 * velocity_degree(order) / 2 + 2) {}
  void add(const Geometry& geometry, Side side);
};

} // namespace thermovem
