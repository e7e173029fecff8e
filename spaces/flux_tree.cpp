#include "spaces/flux_tree.hpp"

#include "spaces/divergence_free_space.hpp"
#include "spaces/quadrature.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace thermovem {
namespace {

Point vector_at(std::span<const double> values, int dof) { return {values[dof], values[dof + 1]}; }

/// +1 if the edge's flux leaves the cell.
double outwards(const Edge& edge, int cell) { return edge.cells[0] == cell ? 1 : -1; }

int across(const Edge& edge, int cell) { return edge.cells[edge.cells[0] == cell ? 1 : 0]; }

double flux_by(const LineRule& lobatto, const Domain& domain, const DofMap& map, int edge,
               std::span<const double> values) {
  Point mean;
  for (int node = 0; node < lobatto.size(); ++node) {
    mean = mean + lobatto.weights[node] * vector_at(values, map.at_edge(edge, node));
  }
  return cross(mean, domain.along(edge));
}

} // namespace

double edge_flux(const Discretisation& discretisation, const DofMap& map, int edge,
                 std::span<const double> values) {
  return flux_by(lobatto_rule(discretisation.order() + 1), discretisation.domain(), map, edge,
                 values);
}

void add_edge_flux(const Discretisation& discretisation, const DofMap& map, int edge, double flux,
                   std::span<double> values) {
  const LineRule& lobatto = lobatto_rule(discretisation.order() + 1);
  const Point along = discretisation.domain().along(edge);
  for (int node = 1; node < discretisation.order(); ++node) {
    const double size = flux * bubble(lobatto.points[node]) / dot(along, along);
    values[map.at_edge(edge, node)] += size * along.y;
    values[map.at_edge(edge, node) + 1] -= size * along.x;
  }
}

FluxTree::FluxTree(const Discretisation& discretisation, const Constraints& constraints)
    : discretisation_(discretisation), velocity_(discretisation.dofs(constraints.field())),
      pressure_(discretisation.dofs(constraints.field() + 1)),
      piece_(discretisation.mesh().cell_count(), -1) {
  std::vector<char> reached(piece_.size());
  std::vector<Link> openings;
  for (const Constraints::Side& side : constraints.sides()) {
    if (side.condition->kind == Condition::Kind::natural) {
      openings.push_back({side.cell, side.edge});
    }
  }
  grow(openings, -1, reached);
  for (const int cell : discretisation.domain().tree.cells()) {
    if (velocity_.has_cell(cell) && reached[cell] == 0) {
      grow({{cell, -1}}, closed_piece_count(), reached);
      closed_roots_.push_back(cell);
    }
  }
}

/// Breadth first. Short edges magnify round-off, so they are crossed only when no other way is
/// left.
void FluxTree::grow(std::vector<Link> seeds, int piece, std::vector<char>& reached) {
  const Domain& domain = discretisation_.domain();
  std::vector<Link> queue;
  std::vector<Link> narrow;
  const auto offer = [&](Link link) {
    const bool is_short = link.edge >= 0 && dot(domain.along(link.edge), domain.along(link.edge)) <
                                                0.04 * domain.areas[link.cell];
    (is_short ? narrow : queue).push_back(link);
  };
  std::ranges::for_each(seeds, offer);
  for (std::size_t next = 0; next < queue.size() || !narrow.empty(); ++next) {
    if (next == queue.size()) {
      queue.push_back(narrow.back());
      narrow.pop_back();
    }
    const Link link = queue[next];
    if (std::exchange(reached[link.cell], 1) != 0) {
      continue;
    }
    links_.push_back(link);
    piece_[link.cell] = piece;
    for (const int edge : domain.mesh.edges_of(link.cell)) {
      if (const int other = across(domain.mesh.edges[edge], link.cell);
          velocity_.has_cell(other) && reached[other] == 0) {
        offer({other, edge});
      }
    }
  }
}

int FluxTree::first_divergence_moment(int cell) const {
  return velocity_.first_moment(cell) + rotational_moment_count(discretisation_.order());
}

std::vector<double> FluxTree::outflows(std::span<const double> values) const {
  const Mesh& mesh = discretisation_.mesh();
  const LineRule& lobatto = lobatto_rule(discretisation_.order() + 1);
  std::vector<double> outflow(mesh.cell_count());
  for (int edge = 0; edge < std::ssize(mesh.edges); ++edge) {
    if (velocity_.has_edge(edge)) {
      const double flux = flux_by(lobatto, discretisation_.domain(), velocity_, edge, values);
      outflow[mesh.edges[edge].cells[0]] += flux;
      if (const int right = mesh.edges[edge].cells[1]; right >= 0) {
        outflow[right] -= flux;
      }
    }
  }
  return outflow;
}

void FluxTree::remove_divergence(std::span<double> values) const {
  std::vector<double> outflow = outflows(values);
  const int moments = divergence_moment_count(discretisation_.order());
  for (auto link = links_.rbegin(); link != links_.rend(); ++link) {
    std::fill_n(&values[first_divergence_moment(link->cell)], moments, 0.0);
    if (link->edge >= 0) {
      const Edge& edge = discretisation_.mesh().edges[link->edge];
      add_edge_flux(discretisation_, velocity_, link->edge,
                    -outwards(edge, link->cell) * outflow[link->cell], values);
      if (const int parent = across(edge, link->cell); parent >= 0) {
        outflow[parent] += outflow[link->cell];
      }
    }
  }
}

void FluxTree::correct_pressure(std::span<const double> residual, std::span<double> values) const {
  const Domain& domain = discretisation_.domain();
  const LineRule& lobatto = lobatto_rule(discretisation_.order() + 1);
  std::vector<double> means(piece_.size());
  for (const auto [cell, edge] : links_) {
    if (edge >= 0) {
      // Tested with a unit flux through the edge, the pressure term is the jump of the means.
      Point force;
      for (int node = 1; node < discretisation_.order(); ++node) {
        force = force +
                bubble(lobatto.points[node]) * vector_at(residual, velocity_.at_edge(edge, node));
      }
      const int parent = across(domain.mesh.edges[edge], cell);
      means[cell] = (parent >= 0 ? means[parent] : 0) +
                    dot(force, domain.normal(edge, cell)) / length(domain.along(edge));
    }
    double* pressure = &values[pressure_.first_moment(cell)];
    pressure[0] += means[cell];
    for (int a = 1; a < pressure_.moments(); ++a) {
      pressure[a] +=
          residual[first_divergence_moment(cell) + a - 1] / std::sqrt(domain.areas[cell]);
    }
  }
  level_pressure(values);
}

void FluxTree::level_pressure(std::span<double> values) const {
  std::vector<double> integrals(closed_roots_.size());
  std::vector<double> areas(closed_roots_.size());
  for (const auto [cell, edge] : links_) {
    if (const int piece = piece_[cell]; piece >= 0) {
      areas[piece] += discretisation_.domain().areas[cell];
      integrals[piece] +=
          discretisation_.domain().areas[cell] * values[pressure_.first_moment(cell)];
    }
  }
  for (const auto [cell, edge] : links_) {
    if (const int piece = piece_[cell]; piece >= 0) {
      values[pressure_.first_moment(cell)] -= integrals[piece] / areas[piece];
    }
  }
}

double FluxTree::divergence_squared(std::span<const double> values) const {
  const std::vector<double> outflow = outflows(values);
  double sum = 0;
  for (const auto [cell, edge] : links_) {
    sum += outflow[cell] * outflow[cell] / discretisation_.domain().areas[cell];
    for (int a = 0; a < divergence_moment_count(discretisation_.order()); ++a) {
      sum += std::pow(values[first_divergence_moment(cell) + a], 2);
    }
  }
  return sum;
}

} // namespace thermovem
