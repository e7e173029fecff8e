#include "spaces/field_space.hpp"

#include "spaces/quadrature.hpp"
#include "spaces/side_nodes.hpp"

#include <algorithm>

namespace thermovem {
namespace {

/// Gathers the points of some cells, and then shares a function's values there among the degrees of
/// freedom.
struct Interpolation {
  struct Cell {
    int index, sides;
  };
  std::vector<Location> points;
  std::vector<Cell> cells;
  std::vector<std::pair<SideNodes, int>> sides; ///< With the number of their points.

  /// Those of its sides, then its quadrature points.
  void add(const FieldSpace& space, int cell) {
    const Shape& shape = space.discretisation().shape(cell);
    cells.push_back({cell, space.dofs().components() > 0 ? shape.outline.sides() : 0});
    for (int side = 0; side < cells.back().sides; ++side) {
      auto& [nodes, count] = sides.emplace_back(SideNodes(space, {cell, side}, &shape.outline), 0);
      count = nodes.add_samples(points);
    }
    const Position origin = space.geometry().origin(cell);
    for (int q = 0; space.dofs().moments() > 0 && q < shape.rule.size(); ++q) {
      points.push_back({cell, Rule::inside, origin + shape.rule.points[q]});
    }
  }
};

} // namespace

FieldSpace::FieldSpace(const Discretisation& discretisation, int field, int first)
    : Space(*discretisation.field(field).topology, discretisation.domain(),
            dof_layout(kind_of(discretisation.field(field)), discretisation.order(),
                       discretisation.dimension()),
            first,
            projection_layout(kind_of(discretisation.field(field)), discretisation.order(),
                              discretisation.dimension())),
      discretisation_(discretisation), topology_(*discretisation.field(field).topology),
      index_(field), degree_(layout().trace < 0 ? 0 : dofs().layout().nodes[1] + 1) {}

std::vector<int> FieldSpace::held_facets() const {
  std::vector<int> facets;
  for (int facet = 0; facet < topology_.facet_count(); ++facet) {
    if (dofs().holds(topology_.sides(facet)[0].cell)) {
      facets.push_back(facet);
    }
  }
  return facets;
}

void FieldSpace::interpolate(const PointFunction& function, std::span<double> values) const {
  constexpr std::size_t points_at_once = 16384; // Enough for threads, and little memory.
  const DofMap& map = dofs();
  std::vector<double> sums(map.end() - map.first());
  std::vector<double> counts(sums.size());
  Interpolation gathered;
  std::vector<double> at_nodes;
  const auto take_points = [&] {
    const PointValues found = function(gathered.points);
    int point = 0;
    auto side = gathered.sides.begin();
    for (const auto [cell, sides] : gathered.cells) {
      for (const auto end = side + sides; side != end; point += side++->second) {
        const SideNodes& nodes = side->first;
        at_nodes.resize(nodes.size());
        for (int c = 0; c < map.components(); ++c) {
          nodes.interpolate(&found[c][point], at_nodes.data());
          for (int node = 0; node < nodes.size(); ++node) {
            sums[nodes.dofs()[node] + c - map.first()] += at_nodes[node];
            counts[nodes.dofs()[node] + c - map.first()] += 1;
          }
        }
      }
      if (map.moments() > 0) {
        const Shape& shape = discretisation_.shape(cell);
        add_moments(shape, found, point, &sums[map.first_moment(cell) - map.first()]);
        point += shape.rule.size();
      }
    }
    gathered.points.clear();
    gathered.cells.clear();
    gathered.sides.clear();
  };
  discretisation_.team().together([&] {
    for (const int cell : discretisation_.domain().own_cells) {
      if (map.has_cell(cell)) {
        gathered.add(*this, cell);
      }
      if (gathered.points.size() > points_at_once) {
        take_points();
      }
    }
    take_points();
  });
  halo().sum(sums);
  halo().sum(counts);
  std::transform(counts.begin(), counts.begin() + (map.nodal_end() - map.first()), sums.begin(),
                 sums.begin(), [](double count, double sum) { return sum / count; });
  std::ranges::copy(sums, values.begin() + map.first());
}

void FieldSpace::add_moments(const Shape& shape, const PointValues& function, int first,
                             double* moments) const {
  for (int q = 0; q < shape.rule.size(); ++q) {
    const double share = function[0][first + q] * measure_share(shape, q);
    for (int a = 0; a < dofs().moments(); ++a) {
      moments[a] += share * shape.rule.basis.by_point[q][a];
    }
  }
}

Subspace FieldSpace::basis(bool /*with_multiplier*/) const {
  Subspace subspace;
  subspace.field = index_;
  add_moment_rows(subspace, dofs().moments());
  return subspace;
}

void FieldSpace::add_moment_rows(Subspace& subspace, int free) const {
  subspace.shared_count = subspace.count;
  for (int dof = dofs().nodal_end(); dof < dofs().end(); dof += dofs().moments()) {
    add_plain_rows(subspace, free, true);
    add_plain_rows(subspace, dofs().moments() - free, false);
  }
}

} // namespace thermovem
