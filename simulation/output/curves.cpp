#include "simulation/output/curves.hpp"

#include "framework/kernel/mesh/solid_shapes.hpp"

namespace thermovem::output {
namespace {

/// The sum of `measure(a, b)` over ever shorter chords of the edge, in the limit. Its error has
/// only even powers of their length, which Romberg's method removes one by one.
template <class Measure>
double sum_over_chords(const Solution& solution, int edge, double from, double to,
                       const Measure& measure) {
  constexpr int levels = 6, finest = 1 << (levels - 1);
  std::array<Point, finest + 1> points;
  for (int i = 0; i <= finest; ++i) {
    points[i] = point_on_edge(solution, edge, std::lerp(from, to, double(i) / finest));
  }
  std::array<double, levels> sums{};
  for (int level = 0; level < levels; ++level) {
    for (int i = 0, step = finest >> level; i < finest; i += step) {
      sums[level] += measure(points[i], points[i + step]);
    }
    for (int coarser = level - 1; coarser >= 0; --coarser) {
      sums[coarser] = sums[coarser + 1] +
                      (sums[coarser + 1] - sums[coarser]) / ((1 << (2 * (level - coarser))) - 1);
    }
  }
  return sums[0];
}

} // namespace

Point point_on_edge(const Solution& solution, int edge, double s) {
  const Mesh& mesh = solution.mesh();
  const Point start = mesh.vertices[mesh.edges[edge].vertices[0]];
  const Point end = mesh.vertices[mesh.edges[edge].vertices[1]];
  return solution.on_curve(edge, s).value_or(start + s * (end - start));
}

double length_on_edge(const Solution& solution, int edge, double from, double to) {
  const auto distance = [](Point a, Point b) { return length(b - a); };
  return solution.on_curve(edge, from)
             ? sum_over_chords(solution, edge, from, to, distance)
             : distance(point_on_edge(solution, edge, from), point_on_edge(solution, edge, to));
}

double area_of(const Solution& solution) {
  const Mesh& mesh = solution.mesh();
  double area = 0;
  for (int cell = 0; cell < mesh.cell_count(); ++cell) {
    area += signed_area(mesh.polygon(cell));
  }
  for (int edge = 0; edge < std::ssize(mesh.edges); ++edge) {
    if (mesh.edges[edge].cells[1] < 0 && solution.on_curve(edge, 0)) {
      const Point start = mesh.vertices[mesh.edges[edge].vertices[0]];
      area += sum_over_chords(solution, edge, 0, 1,
                              [&](Point a, Point b) { return 0.5 * cross(a - start, b - start); });
    }
  }
  return area;
}

double volume_of(const SolidMesh& mesh) {
  double volume = 0;
  for (int cell = 0; cell < mesh.cell_count(); ++cell) {
    volume += thermovem::volume_of(mesh, cell);
  }
  return volume;
}

} // namespace thermovem::output
