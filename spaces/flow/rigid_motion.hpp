// The rigid motions that a flow's walls leave free, and how they are taken out of its space.
#pragma once

#include "framework/kernel/dofs/subspace.hpp"
#include "spaces/nodal_space.hpp"

namespace thermovem {

class VelocitySpace;

/// A shift, and a spin about a centre.
struct RigidMotion {
  Position shift, spin, centre;

  [[nodiscard]] Position at(Position position) const {
    return shift + cross(spin, position - centre);
  }
};

/// A basis of those that slip walls, periodic sides and the axis allow a piece of the mesh, given
/// as a mask. The piece must have no prescribed velocity. The whole team calls it.
std::vector<RigidMotion> unresisted_motions(const VelocitySpace& space,
                                            std::span<const char> cells);

/// Motions that change no equation. The solution is the one that has no momentum along them.
/// The whole team makes every call that names the space.
class FreeMotions {
public:
  /// `motion` is a state vector.
  void add(const NodalSpace& space, std::vector<double> motion);
  [[nodiscard]] const std::vector<std::vector<double>>& motions() const { return motions_; }

  /// Subtracts as much of each as leaves no momentum along it.
  void remove(const Space& space, std::span<double> values) const;
  void remove_transposed(const Space& space, std::span<double> gradient) const;
  /// Holds one unknown for each, which makes the matrix regular.
  void pin(const Space& space, Subspace& subspace) const;

private:
  std::vector<std::vector<double>> motions_; ///< Orthonormal under the momenta.
  std::vector<std::vector<double>> momenta_; ///< The integral of each, times each test function.
};

} // namespace thermovem
