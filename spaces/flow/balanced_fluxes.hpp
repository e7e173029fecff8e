// A basis for the fluxes through the facets that leave every cell balanced.
//
// Most of its unknowns are a stream function at the vertices, whose difference along an edge is the
// flux. A stream function has no single value where the flow passes through a hole or round a
// periodic domain, so each such way has one more unknown: a unit flux along a circuit of cells.
#pragma once

#include "spaces/flow/velocity_space.hpp"

namespace thermovem {

class BalancedFluxes {
public:
  explicit BalancedFluxes(const VelocitySpace& space);

  [[nodiscard]] int count() const { return count_; }
  /// Appends the outflow through a side, as a combination of the unknowns.
  void outflow(Side side, std::vector<Subspace::Term>& terms) const;

private:
  void add_circuit(int facet);

  const VelocitySpace& space_;
  int count_ = 0;
  std::vector<int> streams_;                    ///< Each vertex's unknown, or -1.
  std::multimap<int, Subspace::Term> circuits_; ///< By facet, out of its first side.
};

} // namespace thermovem
