#include "spaces/field_space.hpp"

#include "spaces/quadrature.hpp"

#include <algorithm>

namespace thermovem {
namespace {

/// The cell's nodes in the order of its degrees of freedom, then its quadrature points.
void list_points(const FieldSpace& space, int cell, std::vector<CellPoint>& points) {
  const Shape& shape = space.discretisation().shape(cell);
  for (int side = 0; side < shape.outline.sides(); ++side) {
    for (int node = 0; node < space.degree(); ++node) {
      points.push_back(
          space.geometry().point({cell, side}, lobatto_rule(space.degree() + 1).points[node]));
    }
  }
  for (const Point offset : shape.rule.points) {
    points.push_back({cell, Rule::inside, space.geometry().origin(cell) + offset});
  }
}

} // namespace

FieldSpace::FieldSpace(const Discretisation& discretisation, int field, int first)
    : Space(DofMap(*discretisation.field(field).topology, discretisation.domain().cell_order,
                   dof_layout(kind_of(discretisation.field(field)), discretisation.order()), first),
            projection_layout(kind_of(discretisation.field(field)), discretisation.order())),
      discretisation_(discretisation), topology_(*discretisation.field(field).topology),
      index_(field), degree_(layout().trace < 0 ? 0 : discretisation.order() + layout().trace) {}

void FieldSpace::interpolate(const PointFunction& function, std::span<double> values) const {
  constexpr std::size_t points_at_once = 16384; // Enough for threads, and little memory.
  const DofMap& map = dofs();
  std::vector<double> sums(map.end() - map.first());
  std::vector<double> counts(map.nodal_end() - map.first());
  std::vector<CellPoint> points;
  const auto take_points = [&] {
    const PointValues found = function(points);
    for (int point = 0; point < std::ssize(points);) {
      const int cell = points[point].cell;
      const int* dof = map.of_cell(cell).data();
      for (; points[point].side >= 0; ++point) {
        for (const std::vector<double>& component : found) {
          sums[*dof - map.first()] += component[point];
          counts[*dof++ - map.first()] += 1;
        }
      }
      const Shape& shape = discretisation_.shape(cell);
      if (map.moments() > 0) {
        add_moments(shape, found, point, &sums[*dof - map.first()]);
      }
      point += shape.rule.size();
    }
    points.clear();
  };
  discretisation_.team().together([&] {
    for (const int cell : discretisation_.domain().own_cells) {
      if (map.has_cell(cell)) {
        list_points(*this, cell, points);
      }
      if (points.size() > points_at_once) {
        take_points();
      }
    }
    take_points();
  });
  discretisation_.team().sum(sums);
  discretisation_.team().sum(counts);
  std::transform(counts.begin(), counts.end(), sums.begin(), sums.begin(),
                 [](double count, double sum) { return sum / count; });
  std::ranges::copy(sums, values.begin() + map.first());
}

void FieldSpace::add_moments(const Shape& shape, const PointValues& function, int first,
                             double* moments) const {
  for (int q = 0; q < shape.rule.size(); ++q) {
    const double share = function[0][first + q] * area_share(shape, q);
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
