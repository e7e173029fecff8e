// The cells of a format that may hold polygons, polyhedra or both.
#pragma once

#include "high_order.hpp"

#include <thermovem/solid_source.hpp>

namespace thermovem::readers {

/// With a single polyhedron it is a 3D mesh, and then the named polygons are its boundaries.
class FoundCells {
public:
  MeshData mesh; ///< All vertices, and the polygons and lines with their names.
  HighOrderSides sides;
  std::map<std::string, std::vector<int>> volumes; ///< The names of polyhedra.

  /// The first nodes are the corners: 4 of a tetrahedron, 5 of a pyramid with the apex last, or
  /// those of a prism's base and then of its top. A hexahedron is such a prism. Returns its index.
  int add_solid(std::span<const int> nodes, int corners);

  /// Any other polyhedron is given face by face, and then ended.
  void add_face(std::span<const int> corners) { solid_.faces.add(corners); }
  int end_solid();

  [[nodiscard]] int solid_count() const { return solid_.cell_faces.size(); }
  [[nodiscard]] AnyMeshData finish() &&;

private:
  SolidMeshData solid_;
  int high_order_solids_ = 0;
};

} // namespace thermovem::readers
