// A basis for the changes of a velocity on polyhedra that keep its boundary conditions.
//
// Each moment of a face is turned into its normal and its tangential parts. Only the mean normal
// part has a flux, so only that one meets the pressure.
#pragma once

#include "framework/kernel/dofs/subspace.hpp"
#include "spaces/side_nodes.hpp"

namespace thermovem {

class VelocitySpace;

/// Two unit vectors at right angles to each other and to this one; along axes where they can be.
std::array<Position, 2> tangents_of(Position normal);

/// A part of a face's moment that is not free, but follows the same part of its corners'
/// velocities.
///
/// At order 1 the tangential parts do. On a slip wall the normal parts do, and their mean is zero:
/// where the wall bends, the corners have some normal velocity, and no flux may result.
struct FaceTie {
  int node;
  Position direction;
  std::vector<std::pair<int, double>> corners; ///< Their nodes, and their weights.

  void impose(std::span<double> values) const;
};

/// In the order of the facets.
std::vector<FaceTie> face_ties(const VelocitySpace& space);

/// The rows of the nodes.
Subspace face_velocity_basis(const VelocitySpace& space);

} // namespace thermovem
