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

/// Places in Shape::elements.
inline constexpr int scalar_element = 0;
inline constexpr int velocity_element = 1;

/// The degree of a velocity along an edge. At order 1 its normal part must be quadratic, for the
/// flux to be free of the vertices; its tangential part is then tied to theirs, see EdgeBasis.
constexpr int velocity_degree(int order) { return std::max(order, 2); }

/// On each side, for Shape::rim. It is exact for the product of two traces.
inline const LineRule& rim_rule(int order) { return gauss_rule(velocity_degree(order) + 1); }

constexpr int rotational_moment_count(int order) { return polynomial_count(order - 3); }
constexpr int divergence_moment_count(int order) { return polynomial_count(order - 1) - 1; }

inline DofLayout dof_layout(SpaceKind kind, int order) {
  switch (kind) {
  case SpaceKind::scalar:
    return {{1, order - 1}, 1, polynomial_count(order - 2)};
  case SpaceKind::velocity:
    return {{1, velocity_degree(order) - 1},
            dimension,
            rotational_moment_count(order) + divergence_moment_count(order)};
  case SpaceKind::pressure:
    return {{}, 0, polynomial_count(order - 1)};
  default:
    return {{}, 0, polynomial_count(order)};
  }
}

/// The degrees of freedom of a polygon.
inline int dof_count(SpaceKind kind, int order, int sides) {
  const DofLayout layout = dof_layout(kind, order);
  return sides * (layout.nodes[0] + layout.nodes[1]) * layout.components + layout.moments;
}

inline ProjectionLayout projection_layout(SpaceKind kind, int order) {
  const DofLayout dofs = dof_layout(kind, order);
  if (dofs.components == 0) {
    return {.value_count = dofs.moments};
  }
  return {.components = dofs.components,
          .value_count = polynomial_count(order),
          .gradient_count = polynomial_count(order - 1),
          .axes = dimension,
          .element = kind == SpaceKind::scalar ? scalar_element : velocity_element,
          .trace = dofs.nodes[1] + 1 - order}; // Rule::traces begin with the degree `order`.
}

} // namespace thermovem
