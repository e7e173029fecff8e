#include "spaces/scalar_space.hpp"

#include <algorithm>
#include <cmath>

namespace thermovem {

ScalarSpace::ScalarSpace(const Discretisation& discretisation, int field, int first)
    : NodalSpace(discretisation, field, first) {
  for (const auto& [side, far_side] : this->field().contacts) {
    std::vector<int> ghosts;
    for (int number = degree(); number >= 0; --number) {
      ghosts.push_back(node(far_side, number));
    }
    add_ghosts(side, ghosts);
  }
}

void ScalarSpace::adjust_data(const State& state, std::span<double> values) {
  if (jumps().empty() || field().mean_row < 0) {
    return;
  }
  std::vector<CellPoint> points;
  for (const Jump& jump : jumps()) {
    for (const Jump::Half& half : jump.halves) {
      points.push_back(geometry().point(half.side, 0.5));
    }
  }
  const std::vector<Expression>& velocity = field().transport->velocity;
  depend_on(velocity);
  const PointValues found = Sampler(discretisation(), velocity).anywhere(state, points);
  const auto enters = [&](std::size_t point) {
    constexpr double along_a_wall = 1e-6; // The angle that round-off may give a sliding flow.
    const Point at{found[0][point], found[1][point]};
    const Point normal = geometry().path({points[point].cell, points[point].side}).normal(0.5);
    return dot(at, normal) < -along_a_wall * length(at);
  };
  for (std::size_t i = 0; i < jumps().size(); ++i) {
    if (enters(2 * i) != enters(2 * i + 1)) {
      values[jumps()[i].node] = jumps()[i].halves[enters(2 * i) ? 0 : 1].values[0];
    }
  }
}

} // namespace thermovem
