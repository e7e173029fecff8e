#include "spaces/scalar_space.hpp"

#include "framework/support/team.hpp"

#include <algorithm>
#include <cmath>

namespace thermovem {

ScalarSpace::ScalarSpace(const Discretisation& discretisation, int field, int first)
    : NodalSpace(discretisation, field, first) {
  for (const auto& [side, far_side] : this->field().contacts) {
    if (discretisation.domain().owns[side.cell] == 0) {
      continue;
    }
    // Two polygons run along their edge in opposite directions. Polyhedra agree on a face's order.
    std::vector<int> ghosts = SideNodes(*this, far_side).dofs();
    if (discretisation.dimension() == 2) {
      std::ranges::reverse(ghosts);
    }
    add_ghosts(side, ghosts);
  }
}

void ScalarSpace::adjust_data(const State& state, std::span<double> values) {
  if (field().mean_row < 0 || !on_any(halo().team(), !jumps().empty())) {
    return;
  }
  std::vector<Location> points;
  for (const Jump& jump : jumps()) {
    for (const Jump::Half& half : jump.halves) {
      points.push_back(geometry().middle(half.side));
    }
  }
  const std::vector<Expression>& velocity = field().transport->velocity;
  depend_on(velocity);
  PointValues found;
  halo().team().together([&] { found = Sampler(discretisation(), velocity).at(state, points); });
  const auto enters = [&](std::size_t point) {
    constexpr double along_a_wall = 1e-6; // The angle that round-off may give a sliding flow.
    const Position at = vector_at(found, point);
    const Position normal = geometry().normal(Side{points[point].cell, points[point].side});
    return dot(at, normal) < -along_a_wall * length(at);
  };
  for (std::size_t i = 0; i < jumps().size(); ++i) {
    if (enters(2 * i) != enters(2 * i + 1)) {
      const Jump& jump = jumps()[i];
      for (std::size_t node = 0; node < jump.nodes.size(); ++node) {
        values[jump.nodes[node]] = jump.halves[enters(2 * i) ? 0 : 1].values[node];
      }
    }
  }
}

} // namespace thermovem
