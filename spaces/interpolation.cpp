#include "spaces/interpolation.hpp"

#include "spaces/divergence_free_space.hpp"
#include "spaces/quadrature.hpp"

#include <algorithm>
#include <cmath>

namespace thermovem {
namespace {

/// The cell's nodes in the order of its degrees of freedom, then its quadrature points.
void list_points(const Discretisation& discretisation, int cell, bool with_nodes,
                 std::vector<CellPoint>& points) {
  const Mesh& mesh = discretisation.mesh();
  const LineRule& lobatto = lobatto_rule(discretisation.order() + 1);
  const std::span<const int> corners = mesh.vertices_of(cell);
  for (int side = 0; with_nodes && side < std::ssize(corners); ++side) {
    const Point start = mesh.vertices[corners[side]];
    const Point along = mesh.vertices[corners[(side + 1) % corners.size()]] - start;
    for (int node = 0; node < discretisation.order(); ++node) {
      points.push_back({cell, side, start + lobatto.points[node] * along});
    }
  }
  for (const Point offset : discretisation.shape(cell).rule.points) {
    points.push_back({cell, -1, discretisation.domain().origin(cell) + offset});
  }
}

/// Adds the moments of the function, whose values at the cell's quadrature points begin at `first`.
void add_moments(const Shape& shape, const Sampler::Values& function, int first, int count,
                 double* moments) {
  for (int q = 0; q < shape.rule.size(); ++q) {
    double value = function[0][first + q];
    if (function.size() > 1) {
      value = cross({value, function[1][first + q]}, shape.rule.points[q] - shape.centre) /
              std::sqrt(shape.area);
    }
    for (int a = 0; a < count; ++a) {
      moments[a] += value * shape.rule.weights[q] / shape.area * shape.rule.basis.by_point[q][a];
    }
  }
}

} // namespace

void interpolate(const Discretisation& discretisation, int field, const PointFunction& function,
                 std::span<double> values) {
  constexpr std::size_t chunk = 16384;
  const DofMap& map = discretisation.dofs(field);
  const int moments = map.components() == dimension
                          ? rotational_moment_count(discretisation.order())
                          : map.moments();
  std::vector<double> sums(map.end() - map.first());
  std::vector<double> counts(map.nodal_end() - map.first());
  std::vector<CellPoint> points;
  const auto take_points = [&] {
    const Sampler::Values found = function(points);
    for (int point = 0; point < std::ssize(points);) {
      const int cell = points[point].cell;
      const int* dof = map.of_cell(cell).data();
      for (; points[point].side >= 0; ++point) {
        for (const std::vector<double>& component : found) {
          sums[*dof - map.first()] += component[point];
          counts[*dof++ - map.first()] += 1;
        }
      }
      const Shape& shape = discretisation.shape(cell);
      add_moments(shape, found, point, moments, &sums[*dof - map.first()]);
      point += shape.rule.size();
    }
    points.clear();
  };
  discretisation.team().together([&] {
    for (const int cell : discretisation.domain().own_cells) {
      if (map.has_cell(cell)) {
        list_points(discretisation, cell, map.components() > 0, points);
      }
      if (points.size() > chunk) {
        take_points();
      }
    }
    take_points();
  });
  discretisation.team().sum(sums);
  discretisation.team().sum(counts);
  std::transform(counts.begin(), counts.end(), sums.begin(), sums.begin(),
                 [](double count, double sum) { return sum / count; });
  std::ranges::copy(sums, values.begin() + map.first());
}

void set_constant(const DofMap& map, double level, std::span<double> values) {
  for (int dof = map.first(); dof < map.end(); ++dof) {
    values[dof] = dof < map.nodal_end() || (dof - map.nodal_end()) % map.moments() == 0 ? level : 0;
  }
}

} // namespace thermovem
