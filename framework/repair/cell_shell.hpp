// How the faces of one polyhedron fit together along their edges.
#pragma once

#include <thermovem/solid_mesh.hpp>

#include <optional>

namespace thermovem {

/// It keeps its storage from one cell to the next.
class CellShell {
public:
  struct LooseEdge {
    int from = 0, to = 0;
    int faces = 0; ///< Of the cell, that have it.
  };

  /// Returns an edge that does not lie on exactly two of the cell's faces, if there is one.
  std::optional<LooseEdge> pair_edges(const SolidMesh& mesh, int cell);
  /// After that, finds `turns`. Returns false if the faces are not one surface with two sides.
  bool orient();

  /// For each face +1 or -1, such that faces of one sign turn the same way round the cell.
  std::vector<int> turns;
  std::vector<Position> polygon; ///< For the caller's use.

private:
  struct Step {
    std::pair<int, int> ends; ///< The lower first.
    int side = 0;
    bool is_rising = false;
  };

  std::vector<Step> steps_;
};

} // namespace thermovem
