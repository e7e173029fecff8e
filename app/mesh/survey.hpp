// What `mesh info` measures. Where a plane mesh has an area or a length, one of polyhedra has a
// volume or an area.
#pragma once

#include "framework/kernel/mesh/any_mesh.hpp"
#include "framework/kernel/mesh/box_tree.hpp"

namespace thermovem::app {

/// A measure of shape that is about 1 for a good cell, and larger for worse ones.
struct ShapeMeasure {
  const char* key;
  const char* meaning;
  std::vector<double> values; ///< By cell.

  [[nodiscard]] std::vector<int> worst_cells() const;
  [[nodiscard]] double median() const;
};

/// A boundary or a region.
struct NamedGroup {
  std::string name;
  std::size_t count = 0;
  double size = 0;
  std::size_t interior = 0;
  std::string same_as; ///< For a number: the name of the same group.
};

struct Survey {
  explicit Survey(const AnyMesh& mesh);

  SolidBox box;
  int pieces = 0;
  double size = 0;
  /// The least and the most that a cell has.
  std::array<std::size_t, 2> corners{SIZE_MAX, 0}, facets{SIZE_MAX, 0};
  std::array<double, 2> diameters{HUGE_VAL, 0};
  int non_convex = 0, unnamed_facets = 0;
  std::array<ShapeMeasure, 2> measures;
  std::vector<NamedGroup> boundaries, regions;
};

} // namespace thermovem::app
