#include "spaces/subspaces.hpp"

#include "spaces/divergence_free_space.hpp"
#include "spaces/quadrature.hpp"

#include <boost/pending/disjoint_sets.hpp>

#include <algorithm>

namespace thermovem {
namespace {

using Kind = Condition::Kind;

/// Calls at_vertex(vertex) and at_edge(edge) in the order of their degrees of freedom.
template <class AtVertex, class AtEdge>
void for_each_entity(const Discretisation& discretisation, const DofMap& map, AtVertex at_vertex,
                     AtEdge at_edge) {
  const Mesh& mesh = discretisation.mesh();
  int next = map.first();
  for (const int cell : discretisation.domain().tree.cells()) {
    for (int i = mesh.cell_start[cell]; map.has_cell(cell) && i < mesh.cell_start[cell + 1]; ++i) {
      if (map.at_vertex(mesh.cell_vertices[i]) == next) {
        at_vertex(mesh.cell_vertices[i]);
        next += map.components();
      }
      if (map.at_edge(mesh.cell_edges[i], 1) == next) {
        at_edge(mesh.cell_edges[i]);
        next += map.components() * (discretisation.order() - 1);
      }
    }
  }
}

void add_plain_rows(Subspace& subspace, int count, bool free) {
  for (int row = 0; row < count; ++row) {
    if (free) {
      subspace.terms.push_back({subspace.count++, 1});
    }
    subspace.end_row();
  }
}

/// The first `free` moments of each cell are its own unknowns.
void add_moment_rows(Subspace& subspace, const DofMap& map, int free) {
  subspace.shared_count = subspace.count;
  for (int dof = map.nodal_end(); dof < map.end(); dof += map.moments()) {
    add_plain_rows(subspace, free, true);
    add_plain_rows(subspace, map.moments() - free, false);
  }
}

/// Builds the rows of a velocity's nodes. With `streams`, the flux through a free edge is the
/// difference of the stream function between its ends.
class VelocityRows {
public:
  /// `streams` has each vertex's unknown, or -1; they are the first `stream_count`.
  VelocityRows(const Discretisation& discretisation, const Constraints& constraints,
               std::span<const int> streams, int stream_count)
      : discretisation_(discretisation), constraints_(constraints), streams_(streams),
        lobatto_(lobatto_rule(discretisation.order() + 1)),
        vertex_unknowns_(discretisation.mesh().vertices.size(), -1) {
    subspace_.field = constraints.field();
    subspace_.count = stream_count;
  }

  Subspace build(int free_moments) {
    const DofMap& map = discretisation_.dofs(subspace_.field);
    subspace_.terms.reserve(std::size_t{8} * (map.nodal_end() - map.first()));
    for_each_entity(
        discretisation_, map,
        [&](int vertex) {
          add_vertex(vertex, [](Point direction) { return direction; });
          end_node();
        },
        [&](int edge) { add_edge(edge); });
    add_moment_rows(subspace_, map, free_moments);
    return std::move(subspace_);
  }

private:
  /// Adds a vertex's velocity, under a linear map, to the node at hand.
  template <class Map> void add_vertex(int vertex, Map map) {
    const Kind kind = constraints_.of_vertex(vertex);
    if (kind == Kind::fixed) {
      return;
    }
    int& first = vertex_unknowns_[vertex];
    if (first < 0) {
      first = subspace_.count;
      subspace_.count += kind == Kind::slip ? 1 : 2;
    }
    if (kind == Kind::slip) {
      node_.emplace_back(first, map(constraints_.tangent(vertex)));
    } else {
      node_.emplace_back(first, map(Point{1, 0}));
      node_.emplace_back(first + 1, map(Point{0, 1}));
    }
  }

  void add_edge(int edge) {
    const int inner = discretisation_.order() - 1;
    const Kind kind = constraints_.of_edge(edge);
    if (kind == Kind::fixed || (kind == Kind::natural && streams_.empty())) {
      add_plain_rows(subspace_, 2 * inner, kind == Kind::natural);
      return;
    }
    const auto& ends = discretisation_.mesh().edges[edge].vertices;
    const Point along = discretisation_.domain().along(edge);
    const Point normal = outward_normal({}, along);
    const auto add_normal_part = [&](int end, double factor) {
      add_vertex(ends[end],
                 [&](Point direction) { return factor * dot(direction, normal) * normal; });
    };
    // The middle node's normal value is not an unknown: it makes up the flux.
    const int middle = (inner + 1) / 2;
    const int first_normal = subspace_.count;
    const auto normal_unknown = [&](int node) {
      return first_normal + node - (node < middle ? 1 : 2);
    };
    subspace_.count += kind == Kind::slip ? 0 : inner - 1;

    for (int node = 1; node <= inner; ++node) {
      node_.emplace_back(subspace_.count++, Point{-normal.y, normal.x});
      if (kind == Kind::slip) {
        add_normal_part(0, slip_share(lobatto_.points[node]));
        add_normal_part(1, slip_share(1 - lobatto_.points[node]));
      } else if (node != middle) {
        node_.emplace_back(normal_unknown(node), normal);
      } else {
        const double per_weight = 1 / lobatto_.weights[middle];
        for (int end = 0; end < 2; ++end) {
          add_normal_part(end, -lobatto_.weights[0] * per_weight);
          if (streams_[ends[end]] >= 0 && streams_[ends[0]] != streams_[ends[1]]) {
            node_.emplace_back(streams_[ends[end]],
                               (2 * end - 1) * per_weight / length(along) * normal);
          }
        }
        for (int other = 1; other <= inner; ++other) {
          if (other != middle) {
            node_.emplace_back(normal_unknown(other),
                               -lobatto_.weights[other] * per_weight * normal);
          }
        }
      }
      end_node();
    }
  }

  void end_node() {
    for (const auto component : {&Point::x, &Point::y}) {
      for (const auto& [unknown, direction] : node_) {
        if (direction.*component != 0) {
          subspace_.terms.push_back({unknown, direction.*component});
        }
      }
      subspace_.end_row();
    }
    node_.clear();
  }

  const Discretisation& discretisation_;
  const Constraints& constraints_;
  std::span<const int> streams_;
  const LineRule& lobatto_;
  std::vector<int> vertex_unknowns_;
  std::vector<std::pair<int, Point>> node_; ///< Unknowns, and the velocity that each gives.
  Subspace subspace_;
};

/// Vertices joined by walls or inlets share one value. In each connected piece the largest such
/// group is held at zero.
std::vector<int> number_stream_function(const Mesh& mesh, const DofMap& map,
                                        const Constraints& constraints, int& count) {
  const std::size_t vertices = mesh.vertices.size();
  boost::disjoint_sets_with_storage<> groups(vertices);
  boost::disjoint_sets_with_storage<> pieces(vertices);
  for (int edge = 0; edge < std::ssize(mesh.edges); ++edge) {
    const auto [a, b] = mesh.edges[edge].vertices;
    if (map.has_edge(edge)) {
      pieces.union_set(std::size_t(a), std::size_t(b));
    }
    if (constraints.of_edge(edge) != Kind::natural) {
      groups.union_set(std::size_t(a), std::size_t(b));
    }
  }
  std::vector<int> sizes(vertices);
  std::vector<int> held(vertices, -1);
  for (std::size_t vertex = 0; vertex < vertices; ++vertex) {
    const int group = static_cast<int>(groups.find_set(vertex));
    int& largest = held[pieces.find_set(vertex)];
    if (++sizes[group] > (largest < 0 ? 0 : sizes[largest])) {
      largest = group;
    }
  }
  std::vector<int> unknowns(vertices, -1);
  for (std::size_t vertex = 0; vertex < vertices; ++vertex) {
    const int group = static_cast<int>(groups.find_set(vertex));
    if (unknowns[group] < 0 && held[pieces.find_set(vertex)] != group) {
      unknowns[group] = count++;
    }
    unknowns[vertex] = unknowns[group];
  }
  return unknowns;
}

} // namespace

Subspace scalar_subspace(const Discretisation& discretisation, const Constraints& constraints) {
  Subspace subspace;
  subspace.field = constraints.field();
  const DofMap& map = discretisation.dofs(subspace.field);
  for_each_entity(
      discretisation, map,
      [&](int vertex) {
        add_plain_rows(subspace, 1, constraints.of_vertex(vertex) == Kind::natural);
      },
      [&](int edge) {
        add_plain_rows(subspace, discretisation.order() - 1,
                       constraints.of_edge(edge) == Kind::natural);
      });
  add_moment_rows(subspace, map, map.moments());
  return subspace;
}

std::optional<Subspace> divergence_free_subspace(const Discretisation& discretisation,
                                                 const Constraints& constraints,
                                                 const FluxTree& tree) {
  const Mesh& mesh = discretisation.mesh();
  const DofMap& map = discretisation.dofs(constraints.field());
  int count = 0;
  const std::vector<int> streams = number_stream_function(mesh, map, constraints, count);

  // Each free edge has a flux, and each cell but one of a closed piece takes one away.
  int balanced_fluxes = tree.closed_piece_count() - (map.end() - map.nodal_end()) / map.moments();
  for (int edge = 0; edge < std::ssize(mesh.edges); ++edge) {
    balanced_fluxes += map.has_edge(edge) && constraints.of_edge(edge) == Kind::natural ? 1 : 0;
  }
  if (count != balanced_fluxes) {
    return std::nullopt;
  }
  return VelocityRows(discretisation, constraints, streams, count)
      .build(rotational_moment_count(discretisation.order()));
}

std::array<Subspace, 2> saddle_point_subspaces(const Discretisation& discretisation,
                                               const Constraints& constraints,
                                               const FluxTree& tree) {
  Subspace pressure;
  pressure.field = constraints.field() + 1;
  pressure.is_multiplier = true;
  const DofMap& map = discretisation.dofs(pressure.field);
  pressure.shared_count = (map.end() - map.first()) / map.moments() - tree.closed_piece_count();
  pressure.count = pressure.shared_count;
  int means = 0;
  for (const int cell : discretisation.domain().tree.cells()) {
    if (map.has_cell(cell)) {
      if (const int piece = tree.closed_piece_of(cell);
          piece < 0 || tree.closed_roots()[piece] != cell) {
        pressure.terms.push_back({means++, 1});
      }
      pressure.end_row();
      add_plain_rows(pressure, map.moments() - 1, true);
    }
  }
  return {VelocityRows(discretisation, constraints, {}, 0)
              .build(discretisation.dofs(constraints.field()).moments()),
          std::move(pressure)};
}

} // namespace thermovem
