// Finds the cells at a position.
#pragma once

#include "framework/kernel/mesh/shaped_mesh.hpp"

#include <thermovem/solution.hpp>

#include <memory>

namespace thermovem {

class Locator {
public:
  /// `mesh` must outlive the locator.
  explicit Locator(const Mesh& mesh, Arcs arcs = {});
  ~Locator();

  /// Every cell that touches the position, to round-off, with the side if it lies on one.
  [[nodiscard]] std::vector<CellPoint> touching(Point position) const;
  /// A cell that touches the position or, if there is none, the nearest point of the nearest cell.
  [[nodiscard]] CellPoint nearest(Point position) const;
  /// The same for a point of another mesh. On a slit, the cell is on the side of the point's own.
  [[nodiscard]] CellPoint nearest(const Mesh& other, const CellPoint& point) const;

private:
  struct Index;
  std::unique_ptr<Index> index_;
};

} // namespace thermovem
