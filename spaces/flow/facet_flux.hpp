// The flow out through a side, as a function of the velocity at its nodes.
#pragma once

#include "spaces/nodal_space.hpp"
#include "spaces/quadrature.hpp"

namespace thermovem {

/// A vector for each node of a side.
using NodalVectors = std::array<Point, highest_order + 1>;

inline Point vector_at(std::span<const double> values, int node) {
  return {values[node], values[node + 1]};
}

inline void set_vector(std::span<double> values, int node, Point vector) {
  values[node] = vector.x;
  values[node + 1] = vector.y;
}

/// The parabola with mean 1 that vanishes at both ends of [0, 1].
constexpr double bubble(double s) { return 6 * s * (1 - s); }

/// The flux out through a side is the sum of these, each times its node's velocity.
NodalVectors flux_weights(const Path& path, const Revolution& revolution, int order);

class FacetFlux {
public:
  explicit FacetFlux(const NodalSpace& space)
      : space_(space), lobatto_(lobatto_rule(space.degree() + 1)) {}

  /// See flux_weights. Nothing flows through the axis, whose weights are those of a plane.
  [[nodiscard]] NodalVectors weights(Side side) const;
  /// A velocity with a unit flux, which is normal to the side and vanishes at its ends.
  [[nodiscard]] NodalVectors unit_flow(Side side) const;

  [[nodiscard]] double outflow(Side side, std::span<const double> values) const {
    return product(side, weights(side), values);
  }
  /// Changes that flow and no other side's.
  void add_outflow(Side side, double flux, std::span<double> values) const;
  /// The sum over the side's nodes of a vector times the entries of `values` there.
  [[nodiscard]] double product(Side side, const NodalVectors& vectors,
                               std::span<const double> values) const;

private:
  const NodalSpace& space_;
  const LineRule& lobatto_;
};

} // namespace thermovem
