// What enters a field's cells through edges: heat for a temperature, force for a velocity.
//
// Where the field is prescribed this comes from the residual, which is far more accurate than a
// gradient. The gradient only helps to share a vertex's reaction among the edges that meet there.
#pragma once

#include "framework/assembly/physics_terms.hpp"
#include "simulation/measures/snapshot.hpp"

namespace thermovem {

class BoundaryFlow {
public:
  /// Each edge must have exactly one of its cells in the mask, which lies in the field's region.
  BoundaryFlow(Equations& equations, PhysicsTerms& terms, int field, std::span<const char> mask,
               std::vector<int> edges);

  /// A row for each of the edges, a column for each component.
  Matrix by_edge(Snapshot& snapshot) const;

private:
  struct Side {
    int edge, cell;
    bool reacts; ///< Its flow is not given by the case.
  };
  /// Sides with the same formulas: the given load, then the flow beyond that as the gradient has
  /// it.
  struct Part {
    Sampler sampler;
    EdgePoints points;
    std::vector<int> sides;
  };

  int field_;
  int wanted_; ///< The first sides; the others only share a vertex with them.
  std::vector<Side> sides_;
  std::vector<Part> parts_;
  std::vector<char> near_; ///< The cells that touch the wanted sides.
};

} // namespace thermovem
