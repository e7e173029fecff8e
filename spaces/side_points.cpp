#include "spaces/side_points.hpp"

#include "spaces/solid/solid_quadrature.hpp"

namespace thermovem {

void SidePoints::add(const Geometry& geometry, Side side) {
  if (geometry.dimension() == 3) {
    Rule rule;
    face_rule(geometry.face(side), count, rule);
    for (int q = 0; q < rule.size(); ++q) {
      points.push_back({side.cell, side.index, rule.points[q]});
      weights.push_back(rule.weights[q]);
      normals.push_back(rule.normals[q]);
    }
  } else {
    const LineRule& gauss = gauss_rule(count);
    const Path path = geometry.path(side);
    for (int q = 0; q < count; ++q) {
      const Point scaled = path.scaled_normal(gauss.points[q]);
      points.push_back({side.cell, side.index, path.at(gauss.points[q])});
      weights.push_back(gauss.weights[q] * geometry.revolution().depth(points.back().position) *
                        length(scaled));
      normals.emplace_back(unit(scaled));
    }
  }
  start.push_back(static_cast<int>(points.size()));
}

} // namespace thermovem
