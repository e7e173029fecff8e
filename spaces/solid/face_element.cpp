#include "spaces/solid/face_element.hpp"

#include "spaces/nodal_element.hpp"

#include <algorithm>

namespace thermovem {

FaceShape make_face(const FlatFace& face, int order) {
  Shape polygon;
  polygon.outline.corners = face.polygon;
  polygon_rule(face.polygon, order + 1, polygon.rule.points, polygon.rule.weights);
  const Matrix elliptic =
      nodal_projections(polygon, make_basis(polygon, polygon.rule, order), order).elliptic;
  const int round = polygon.outline.sides() * order;
  FaceShape shape{std::move(static_cast<Polynomials&>(polygon)), {}, {}};
  for (const SpaceKind kind : traced_kinds(order)) {
    const int moments = dof_layout(kind, order, 3).nodes[2];
    Matrix trace(elliptic.rows, round + moments);
    copy(elliptic, trace);
    for (int a = 0; a < moments; ++a) {
      std::fill_n(trace[a], trace.columns, 0.0);
      trace[a][round + a] = 1;
    }
    shape.traces.push_back(transpose(trace));
  }
  return shape;
}

Matrix face_polynomials(const FlatFace& face, const FaceShape& shape,
                        std::span<const Position> points) {
  thread_local std::vector<Point> places;
  thread_local Matrix monomials;
  places.clear();
  for (const Position point : points) {
    places.push_back(face.place_of(point));
  }
  int order = 0;
  while (polynomial_count(order) < shape.basis.rows) {
    ++order;
  }
  tabulate_monomials(shape, places, order, monomials);
  return shape.basis * monomials;
}

std::vector<int> face_nodes(const Outline& outline, int face, const DofLayout& layout) {
  const Polyhedron& solid = *outline.solid;
  const std::array<int, 3> counts = outline.counts();
  std::vector<int> nodes;
  for (std::size_t i = 0; i < solid.face_corners[face].size(); ++i) {
    const int corner = solid.face_corners[face][i];
    const int edge = solid.face_edges[face][i];
    nodes.push_back(layout.first_node(counts, 0, corner));
    for (int j = 0; j < layout.nodes[1]; ++j) {
      const bool forwards = solid.edges[edge][0] == corner;
      nodes.push_back(layout.first_node(counts, 1, edge) +
                      (forwards ? j : layout.nodes[1] - 1 - j));
    }
  }
  for (int a = 0; a < layout.nodes[2]; ++a) {
    nodes.push_back(layout.first_node(counts, 2, face) + a);
  }
  return nodes;
}

std::vector<Position> nodes_round(const FlatFace& face, int order) {
  std::vector<Position> nodes;
  for (std::size_t i = 0; i < face.polygon.size(); ++i) {
    const Path edge{face.polygon[i], face.polygon[(i + 1) % face.polygon.size()]};
    for (int j = 0; j < order; ++j) {
      nodes.push_back(face.at(edge.at(lobatto_rule(order + 1).points[j])));
    }
  }
  return nodes;
}

} // namespace thermovem
