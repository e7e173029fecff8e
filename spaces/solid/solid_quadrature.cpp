#include "spaces/solid/solid_quadrature.hpp"

#include "spaces/quadrature.hpp"

#include <algorithm>
#include <optional>

namespace thermovem {
namespace {

/// If the polyhedron is what this face sweeps: the shift to the opposite one.
std::optional<Position> sweep_of(const Polyhedron& solid, int base) {
  const std::span<const int> corners = solid.face_corners[base];
  if (solid.corners.size() != 2 * corners.size() || solid.faces.size() != corners.size() + 2) {
    return std::nullopt;
  }
  std::optional<Position> shift;
  std::size_t rising = 0;
  for (const auto [start, end] : solid.edges) {
    const auto leaves = std::ranges::count(corners, start) - std::ranges::count(corners, end);
    if (leaves == 0) {
      continue;
    }
    const Position way = static_cast<double>(leaves) * (solid.corners[end] - solid.corners[start]);
    constexpr double round_off = 1e-12;
    if (length(way - shift.value_or(way)) > round_off * length(way)) {
      return std::nullopt;
    }
    shift = way;
    ++rising;
  }
  return rising == corners.size() ? shift : std::nullopt;
}

void add_prism(const FlatFace& base, Position shift, int count, Rule& rule) {
  Rule section;
  face_rule(base, count, section);
  const LineRule& gauss = gauss_rule(count);
  const double height = std::abs(dot(shift, base.normal));
  for (int layer = 0; layer < count; ++layer) {
    for (int q = 0; q < section.size(); ++q) {
      rule.points.push_back(section.points[q] + gauss.points[layer] * shift);
      rule.weights.push_back(section.weights[q] * gauss.weights[layer] * height);
    }
  }
}

/// The unit cube, collapsed first on a triangle and then on the apex.
void add_tetrahedron(const Tetrahedron& corners, int count, Rule& rule) {
  const auto& [apex, a, b, c] = corners;
  const LineRule& along = gauss_rule(count);
  const LineRule& across = radial_rule(count, 1);
  const LineRule& upward = radial_rule(count, 2);
  const double jacobian = 6 * volume_of(corners);
  for (int i = 0; i < count; ++i) {
    const Position on_edge = b + along.points[i] * (c - b);
    for (int j = 0; j < count; ++j) {
      const Position on_base = on_edge + across.points[j] * (a - on_edge);
      for (int k = 0; k < count; ++k) {
        rule.points.push_back(on_base + upward.points[k] * (apex - on_base));
        rule.weights.push_back(jacobian * along.weights[i] * across.weights[j] * upward.weights[k]);
      }
    }
  }
}

} // namespace

void face_rule(const FlatFace& face, int count, Rule& rule) {
  polygon_rule(face.polygon, count, rule.points, rule.weights);
  for (Position& point : rule.points) {
    point = face.at(point.in_plane());
  }
  rule.normals.assign(rule.points.size(), face.normal);
}

void polyhedron_rule(const Polyhedron& polyhedron, int count, Rule& rule) {
  rule.points.clear();
  rule.weights.clear();
  for (int base = 0; base < std::ssize(polyhedron.faces); ++base) {
    if (const std::optional<Position> shift = sweep_of(polyhedron, base)) {
      add_prism(polyhedron.faces[base], *shift, count, rule);
      return;
    }
  }
  for (const Tetrahedron& piece : tetrahedra_of(polyhedron)) {
    add_tetrahedron(piece, count, rule);
  }
}

} // namespace thermovem
