#include "spaces/side_nodes.hpp"

#include "spaces/solid/face_element.hpp"
#include "spaces/solid/solid_quadrature.hpp"

#include <algorithm>

namespace thermovem {
namespace {

/// As a share of an edge: clear of the round-off of a vertex's position, and no more.
constexpr double beside_ridge = 1e-7;

} // namespace

SideNodes::SideNodes(const FieldSpace& space, Side side, const Outline* outline)
    : space_(&space), side_(side) {
  const std::span<const int> all = space.dofs().of_cell(side.cell);
  const int components = space.dofs().components();
  if (space.geometry().dimension() == 2) {
    dofs_.resize(space.degree() + 1);
    for (int node = 0; node < size(); ++node) {
      dofs_[node] = all[(side.index * space.degree() + node) % space.dofs().node_count(side.cell) *
                        components];
    }
    return;
  }
  const Outline own = outline != nullptr ? *outline : space.geometry().outline(side.cell);
  solid_ = own.solid;
  for (const int node : face_nodes(own, side.index, space.dofs().layout())) {
    dofs_.push_back(all[node * components]);
  }
}

int SideNodes::point_count() const { return size() - space_->dofs().layout().nodes[2]; }

Position SideNodes::position(int node) const {
  const int degree = space_->degree();
  const std::vector<double>& places = lobatto_rule(degree + 1).points;
  if (!is_face()) {
    return space_->geometry().path(side_).at(places[node]);
  }
  const std::span<const int> corners = solid_->face_corners[side_.index];
  const std::span<const int> vertices = space_->discretisation().mesh().vertices_of(side_.cell);
  const auto corner = [&](std::size_t number) {
    return space_->discretisation().mesh().vertex(vertices[corners[number % corners.size()]]);
  };
  const Position start = corner(node / degree);
  return start + places[node % degree] * (corner(node / degree + 1) - start);
}

int SideNodes::add_samples(std::vector<Location>& points) {
  for (int node = 0; node < point_count(); ++node) {
    points.push_back({side_.cell, side_.index, position(node)});
  }
  if (point_count() == size()) {
    return size();
  }
  // Two points more in each direction than polynomial data would need.
  const int order = space_->discretisation().order();
  Rule rule;
  face_rule(face(), order + 2, rule);
  const FaceShape shape = make_face(face(), std::max(1, order - 2));
  moments_ =
      Matrix(face_polynomials(face(), shape, rule.points).row_range(0, size() - point_count()));
  for (int q = 0; q < rule.size(); ++q) {
    rule.weights[q] /= shape.measure;
    points.push_back(
        {side_.cell, side_.index, space_->geometry().origin(side_.cell) + rule.points[q]});
  }
  scale_columns(moments_, rule.weights.data(), moments_);
  return point_count() + rule.size();
}

void SideNodes::interpolate(const double* at_samples, double* at_nodes) const {
  std::copy_n(at_samples, point_count(), at_nodes);
  std::fill(at_nodes + point_count(), at_nodes + size(), 0.0);
  add_product(1, moments_, at_samples + point_count(), at_nodes + point_count());
}

Matrix SideNodes::functions_at(std::span<const Location> points) const {
  if (is_face()) {
    std::vector<Position> offsets;
    for (const Location& point : points) {
      offsets.push_back(point.position - space_->geometry().origin(side_.cell));
    }
    const FaceShape shape = make_face(face(), space_->discretisation().order());
    return shape.traces[space_->layout().trace] * face_polynomials(face(), shape, offsets);
  }
  const Path path = space_->geometry().path(side_);
  Matrix values(static_cast<int>(points.size()), size());
  for (int q = 0; q < values.rows; ++q) {
    lagrange_values(lobatto_rule(size()), path.parameter_of(points[q].position.in_plane()),
                    values[q]);
  }
  return transpose(values);
}

Matrix SideNodes::from_corners() const {
  const int degree = space_->degree();
  Matrix weights(size(), is_face() ? point_count() / degree : 2);
  for (int node = 0; node < point_count(); ++node) {
    const double s = lobatto_rule(degree + 1).points[node % degree];
    weights[node][node / degree] += 1 - s;
    weights[node][(node / degree + 1) % weights.columns] += s;
  }
  if (point_count() < size()) {
    const Matrix linear = transpose(make_face(face(), 1).traces[0]);
    const int moments = std::min(linear.rows, size() - point_count());
    copy(linear.row_range(0, moments), weights.row_range(point_count(), moments));
  }
  return weights;
}

std::vector<SideNodes::Ridge> SideNodes::ridges() const {
  const int degree = space_->degree();
  const Geometry& geometry = space_->geometry();
  const std::span<const int> entities =
      space_->topology().of_cell(geometry.dimension() - 2, side_.cell);
  std::vector<Ridge> all;
  for (int end = 0; end < 2 && !is_face(); ++end) {
    all.push_back({entities[(side_.index + end) % entities.size()],
                   {end * degree},
                   {geometry.path(side_).at(std::abs(end - beside_ridge))},
                   geometry.true_path(side_).normal(end),
                   1});
  }
  for (int i = 0; is_face() && i < point_count() / degree; ++i) {
    const int edge = solid_->face_edges[side_.index][i];
    const Position start = position(i * degree);
    const Position along = position((i + 1) * degree % point_count()) - start;
    const Position inwards = cross(cross(face().axes[0], face().axes[1]), along);
    Ridge& ridge = all.emplace_back(Ridge{entities[edge], {}, {}, face().normal, length(along)});
    for (int j = 0; j <= degree; ++j) {
      // Further from the ends than from the edge, so as to stay inside a sharp corner.
      const double s = std::clamp(lobatto_rule(degree + 1).points[j], 100 * beside_ridge,
                                  1 - 100 * beside_ridge);
      ridge.nodes.push_back((i * degree + j) % point_count());
      ridge.beside.push_back(start + s * along + beside_ridge * inwards);
    }
    if (solid_->edges[edge][0] != solid_->face_corners[side_.index][i]) {
      std::ranges::reverse(ridge.nodes);
      std::ranges::reverse(ridge.beside);
    }
  }
  return all;
}

} // namespace thermovem
