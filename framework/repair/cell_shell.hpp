// How the faces of one polyhedron fit together along their edges.
#pragma once

#include <thermovem/solid_mesh.hpp>

#include <utility>

namespace thermovem {

/// It keeps its storage from one cell to the next.
class CellShell {
public:
  struct LooseEdge {
    int from = 0, to = 0;
    int faces = 0; ///< Of the cell, that have it.
  };

  /// Takes up a cell. Returns whether each of its edges lies on exactly two of its faces.
  bool pair_edges(const SolidMesh& mesh, int cell);
  /// Those that do not, each with its lower end first.
  [[nodiscard]] const std::vector<LooseEdge>& loose_edges() const { return loose_; }
  /// If there are none, finds `turns`. Returns false if the faces are not one surface with two
  /// sides.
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
  std::vector<LooseEdge> loose_;
};

} // namespace thermovem
