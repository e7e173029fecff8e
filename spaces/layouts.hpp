// The degrees of freedom and the projections of each kind of space, as numbers.
#pragma once

#include "framework/kernel/dofs/space.hpp"
#include "spaces/families.hpp"
#include "spaces/polynomials.hpp"
#include "spaces/quadrature.hpp"

#include <algorithm>

namespace thermovem {

inline constexpr int lowest_order = 1;
inline constexpr int highest_order = 8;
/// Error estimates solve one order above a case's.
inline constexpr int highest_inner_order = highest_order + 1;
/// Beyond it a polyhedron has thousands of degrees of freedom, and its rule takes seconds to make.
inline constexpr int highest_solid_order = 6;

/// Places in Shape::elements.
inline constexpr int scalar_element = 0;
inline constexpr int velocity_element = 1;

/// The degree of a velocity along a polygon's edge. At order 1 its normal part must be quadratic,
/// for the flux to be free of the vertices; its tangential part is then tied to theirs, see
/// EdgeBasis.
constexpr int velocity_degree(int order) { return std::max(order, 2); }

/// On each side, for Shape::rims. It is exact for the product of two traces.
inline const LineRule& rim_rule(int order) { return gauss_rule(velocity_degree(order) + 1); }

constexpr int divergence_moment_count(int order, int dimension) {
  return polynomial_count(order - 1, dimension) - 1;
}
/// With those of the divergence, they give each component's moments up to degree k - 2.
constexpr int rotational_moment_count(int order, int dimension) {
  return dimension * polynomial_count(order - 2, dimension) -
         divergence_moment_count(order, dimension);
}

inline DofLayout dof_layout(SpaceKind kind, int order, int dimension) {
  const int on_face = dimension == 3 ? polynomial_count(order - 2) : 0;
  const int inside = polynomial_count(order - 2, dimension);
  switch (kind) {
  case SpaceKind::scalar:
    return {{1, order - 1, on_face}, 1, inside};
  case SpaceKind::velocity:
    // Even at order 1 each facet needs a node, which holds its flux.
    return {dimension == 3 ? std::array{1, order - 1, std::max(on_face, 1)}
                           : std::array{1, velocity_degree(order) - 1, 0},
            dimension, dimension * inside};
  case SpaceKind::pressure:
    return {{}, 0, polynomial_count(order - 1, dimension)};
  default:
    return {{}, 0, polynomial_count(order, dimension)};
  }
}

/// Of a cell, from its Outline::counts.
inline int node_count(const DofLayout& layout, std::array<int, 3> counts) {
  return layout.nodes[0] * counts[0] + layout.nodes[1] * counts[1] + layout.nodes[2] * counts[2];
}

inline int dof_count(SpaceKind kind, int order, std::array<int, 3> counts) {
  const DofLayout layout = dof_layout(kind, order, counts[2] > 0 ? 3 : 2);
  return node_count(layout, counts) * layout.components + layout.moments;
}

inline ProjectionLayout projection_layout(SpaceKind kind, int order, int dimension) {
  const DofLayout dofs = dof_layout(kind, order, dimension);
  if (dofs.components == 0) {
    return {.value_count = dofs.moments};
  }
  // Only at order 1 does a velocity have other traces than a scalar.
  return {.components = dofs.components,
          .value_count = polynomial_count(order, dimension),
          .gradient_count = polynomial_count(order - 1, dimension),
          .axes = dimension,
          .element = kind == SpaceKind::scalar ? scalar_element : velocity_element,
          .trace = kind == SpaceKind::velocity && order == 1 ? 1 : 0};
}

/// The kinds of space that Rule::traces are for, in their order.
inline std::span<const SpaceKind> traced_kinds(int order) {
  static constexpr std::array kinds{SpaceKind::scalar, SpaceKind::velocity};
  return std::span(kinds).first(order == 1 ? 2 : 1);
}

} // namespace thermovem
