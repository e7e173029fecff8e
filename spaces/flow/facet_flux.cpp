#include "spaces/flow/facet_flux.hpp"

namespace thermovem {

NodalVectors flux_weights(const Path& path, const Revolution& revolution, int order) {
  // The same rule as on a cell's rim, so that a uniform scalar is carried without loss.
  const LineRule& gauss = rim_rule(order);
  const LineRule& nodes = lobatto_rule(velocity_degree(order) + 1);
  std::array<double, highest_inner_order + 1> lagrange{};
  NodalVectors weights;
  for (int q = 0; q < gauss.size(); ++q) {
    const double s = gauss.points[q];
    const Point normal = gauss.weights[q] * revolution.depth(path.at(s)) * path.scaled_normal(s);
    lagrange_values(nodes, s, lagrange.data());
    for (int node = 0; node < nodes.size(); ++node) {
      weights[node] = weights[node] + lagrange[node] * normal;
    }
  }
  return weights;
}

FacetFlux::FacetFlux(const NodalSpace& space)
    : space_(space), lobatto_(lobatto_rule(space.degree() + 1)) {
  const Topology& topology = space.topology();
  if (topology.dimension() == 2) {
    return;
  }
  places_.resize(topology.facet_count());
  for (const int facet : space.held_facets()) {
    places_[facet] = static_cast<int>(faces_.size());
    const Side side = topology.sides(facet)[0];
    const int node = space.dofs().layout().first_node(topology.counts(side.cell), 2, side.index);
    faces_.push_back(
        {space.dofs().of_cell(side.cell)[3 * node], space.geometry().scaled_normal(side)});
  }
}

FacetFlux::Face FacetFlux::face(Side side) const {
  const int facet = space_.topology().facet(side);
  const double sign = space_.topology().sides(facet)[0] == side ? 1 : -1;
  const Face& first = faces_[places_[facet]];
  return {first.node, sign * first.scaled_normal};
}

double FacetFlux::outflow(Side side, std::span<const double> values) const {
  if (places_.empty()) {
    return product(side, weights(side), values);
  }
  const auto [node, normal] = face(side);
  return dot(normal, vector_at(values, node, 3));
}

void FacetFlux::add_outflow_gradient(Side side, double factor, std::span<double> gradient) const {
  const int dimension = places_.empty() ? plane_axes : 3;
  const auto add_at = [&](int node, Position weight) {
    set_vector(gradient, node, dimension, vector_at(gradient, node, dimension) + factor * weight);
  };
  if (!places_.empty()) {
    add_at(face(side).node, face(side).scaled_normal);
    return;
  }
  const NodalVectors nodal = weights(side);
  for (int number = 0; number <= space_.degree(); ++number) {
    add_at(space_.node(side, number), nodal[number]);
  }
}

double FacetFlux::work_on_unit_flow(Side side, std::span<const double> residual) const {
  if (places_.empty()) {
    return product(side, unit_flow(side), residual);
  }
  const Position normal = face(side).scaled_normal;
  return outflow(side, residual) / dot(normal, normal);
}

NodalVectors FacetFlux::weights(Side side) const {
  const Path path = space_.geometry().path(side);
  const AnyMesh& mesh = space_.discretisation().mesh();
  if (mesh.radial() && !mesh.is_on_axis(facet_of(mesh, side))) {
    return flux_weights(path, space_.geometry().revolution(), space_.discretisation().order());
  }
  NodalVectors weights; // With no depth, the rule of the nodes is exact.
  for (int node = 0; node < lobatto_.size(); ++node) {
    weights[node] = lobatto_.weights[node] * path.scaled_normal(lobatto_.points[node]);
  }
  return weights;
}

NodalVectors FacetFlux::unit_flow(Side side) const {
  const Path path = space_.geometry().path(side);
  const NodalVectors shares = weights(side);
  NodalVectors flow;
  double flux = 0;
  for (int node = 0; node < lobatto_.size(); ++node) {
    flow[node] = bubble(lobatto_.points[node]) * path.scaled_normal(lobatto_.points[node]);
    flux += dot(flow[node], shares[node]);
  }
  for (int node = 0; node < lobatto_.size(); ++node) {
    flow[node] = (1 / flux) * flow[node];
  }
  return flow;
}

void FacetFlux::add_outflow(Side side, double flux, std::span<double> values) const {
  if (!places_.empty()) {
    const auto [node, normal] = face(side);
    set_vector(values, node, 3, vector_at(values, node, 3) + flux / dot(normal, normal) * normal);
    return;
  }
  const NodalVectors flow = unit_flow(side);
  for (int number = 1; number < space_.degree(); ++number) {
    const int node = space_.node(side, number);
    set_vector(values, node, plane_axes,
               vector_at(values, node, plane_axes) + Position(flux * flow[number]));
  }
}

double FacetFlux::product(Side side, const NodalVectors& vectors,
                          std::span<const double> values) const {
  double sum = 0;
  for (int node = 0; node < lobatto_.size(); ++node) {
    sum += dot(vectors[node], vector_at(values, space_.node(side, node), plane_axes).in_plane());
  }
  return sum;
}

} // namespace thermovem
