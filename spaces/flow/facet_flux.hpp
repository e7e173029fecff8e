// The flow out through a side, as a function of the velocity at its nodes.
#pragma once

#include "spaces/nodal_space.hpp"
#include "spaces/quadrature.hpp"

namespace thermovem {

inline constexpr int plane_axes = 2;

/// A vector for each node of an edge.
using NodalVectors = std::array<Point, highest_inner_order + 1>;

inline Position vector_at(std::span<const double> values, int node, int dimension) {
  return {values[node], values[node + 1], dimension == 3 ? values[node + 2] : 0};
}
inline void set_vector(std::span<double> values, int node, int dimension, Position vector) {
  for (int axis = 0; axis < dimension; ++axis) {
    values[node + axis] = vector[axis];
  }
}

/// The parabola with mean 1 that vanishes at both ends of [0, 1].
constexpr double bubble(double s) { return 6 * s * (1 - s); }

/// The flux out through an edge is the sum of these, each times its node's velocity.
NodalVectors flux_weights(const Path& path, const Revolution& revolution, int order);

/// For the sides of own cells, and those of held cells on the boundary.
class FacetFlux {
public:
  explicit FacetFlux(const NodalSpace& space);

  [[nodiscard]] double outflow(Side side, std::span<const double> values) const;
  /// Adds the gradient of that flow, times a factor.
  void add_outflow_gradient(Side side, double factor, std::span<double> gradient) const;
  /// Changes that flow and no other side's.
  void add_outflow(Side side, double flux, std::span<double> values) const;
  /// The product of a residual with the change that adds a unit outflow.
  [[nodiscard]] double work_on_unit_flow(Side side, std::span<const double> residual) const;

  /// Of an edge; see flux_weights. Nothing flows through the axis, whose weights are those of a
  /// plane.
  [[nodiscard]] NodalVectors weights(Side side) const;
  /// Of a face: the first component of its mean, which alone has a flux.
  [[nodiscard]] int mean_node(int facet) const { return faces_[places_[facet]].node; }

private:
  struct Face {
    int node;
    Position scaled_normal; ///< Out of its first side.
  };
  /// As that side has it.
  [[nodiscard]] Face face(Side side) const;
  /// A velocity with a unit flux, which is normal to the edge and vanishes at its ends.
  [[nodiscard]] NodalVectors unit_flow(Side side) const;
  /// The sum over the edge's nodes of a vector times the entries of `values` there.
  [[nodiscard]] double product(Side side, const NodalVectors& vectors,
                               std::span<const double> values) const;

  std::vector<Face> faces_; ///< The held ones.
  std::vector<int> places_; ///< Of each face among those. Empty in two dimensions.
  const NodalSpace& space_;
  const LineRule& lobatto_;
};

} // namespace thermovem
