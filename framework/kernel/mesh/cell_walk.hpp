// Finds the cells of positions that follow each other closely, far faster than a locator does.
#pragma once

#include "framework/kernel/mesh/geometry.hpp"

namespace thermovem {

class CellWalk {
public:
  /// Both must outlive it.
  CellWalk(const AnyMesh& mesh, const Geometry& geometry);

  /// Walks from the last cell towards the position. Returns a cell that has it well inside of all
  /// its sides, or nothing if the way is long or blocked, or ends on a side or in a curved cell.
  [[nodiscard]] std::optional<int> find(Position position);
  void start_in(int cell) { cell_ = cell; }

private:
  struct Wall {
    Position point, normal;
    int neighbour; ///< -1 on the boundary.
  };
  struct Room {
    std::vector<Wall> walls; ///< None if the cell is curved.
    double margin = 0;       ///< 0 until the cell is first visited.
  };

  const Room& room(int cell);

  const AnyMesh& mesh_;
  const Geometry& geometry_;
  std::vector<Room> rooms_;
  int cell_ = 0;
};

} // namespace thermovem
