// How the velocity at the inner nodes of an edge follows from that at its ends, from the flux
// through it and from unknowns of its own. Slip and the linear tangential part of order 1 are both
// defined here, for the solver's basis and for the projection of a state alike.
#pragma once

#include "spaces/flow/facet_flux.hpp"

namespace thermovem {

class EdgeBasis {
public:
  /// The columns are the velocity at the side's start, that at its end, the outflow, and then the
  /// edge's own unknowns.
  static constexpr int flux_column = 2 * plane_axes;
  static constexpr int first_own_column = flux_column + 1;

  /// `space` and `flux` must outlive it.
  EdgeBasis(const NodalSpace& space, const FacetFlux& flux) : space_(space), flux_(flux) {}

  /// Turns to a side. With `slips`, the normal velocity is not free.
  void set_side(Side side, bool slips);

  /// A row for each component of each inner node.
  [[nodiscard]] View rows() const { return rows_; }
  [[nodiscard]] int own_count() const { return static_cast<int>(own_.size()); }
  /// Makes the inner nodes obey the basis, with their own unknowns and the flux as they are or, on
  /// a slip wall, with no flux.
  void project(std::span<double> values) const;

private:
  void add(int node, int column, Point velocity);
  /// Adds factor (u . from) to a node's velocity, for the velocity u at an end.
  void follow_end(int node, int end, Point from, Point factor);
  void add_own(int node, Point direction);
  void make_up_flux(int node, Point normal);

  const NodalSpace& space_;
  const FacetFlux& flux_;
  Side side_;
  bool slips_ = false;
  Matrix rows_;
  std::vector<std::pair<int, Point>> own_; ///< Each is the velocity at a node, in a direction.
};

} // namespace thermovem
