// A stored scalar or velocity as a function on another mesh: in each of its own cells, its L2
// projection.
#pragma once

#include "framework/kernel/mesh/any_locator.hpp"
#include "framework/kernel/mesh/cell_walk.hpp"
#include "simulation/state/state_file.hpp"

namespace thermovem {

class StoredFunction {
public:
  /// All three must outlive it. `target` is the mesh whose points it is asked about.
  StoredFunction(const StoredState& state, const StoredState::StoredField& field,
                 const AnyMesh& target);

  /// Throws InputError for a point that is more than a cell away from the stored mesh.
  PointValues operator()(std::span<const Location> points);

private:
  struct Piece {
    Polynomials frame;
    Matrix coefficients; ///< Of the monomials; a row for each component.
  };

  /// On a slit or a contact, the cell is on the side of the point's own.
  Location find(const Location& point);
  Location search(const Location& point, Position step) const;
  const Piece& piece_of(int cell);

  const AnyMesh& target_;
  const StoredState& state_;
  const StoredState::StoredField& field_;
  VirtualElements method_;
  ProjectionLayout layout_;
  std::vector<int> stored_cells_; ///< Those of the state that have the field, and make up mesh_.
  AnyMesh mesh_;
  Geometry geometry_;
  AnyLocator locator_;
  CellWalk walk_;
  std::vector<Piece> pieces_;
  Location centre_{-1, -1, {}}; ///< Of the target's cell that was asked about last.
};

} // namespace thermovem
