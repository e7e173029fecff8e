// Finds the polyhedra at a position.
#pragma once

#include <thermovem/solid_solution.hpp>

#include <memory>

namespace thermovem {

class SolidLocator {
public:
  /// `mesh` must outlive the locator.
  explicit SolidLocator(const SolidMesh& mesh);
  ~SolidLocator();

  /// Every cell that touches the position, to round-off, with the side if it lies on one.
  [[nodiscard]] std::vector<Location> touching(Position position) const;
  /// A cell that touches the position or, if there is none, the nearest point of the nearest cell.
  [[nodiscard]] Location nearest(Position position) const;

private:
  struct Index;
  std::unique_ptr<Index> index_;
};

} // namespace thermovem
