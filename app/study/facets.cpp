#include "app/study/facets.hpp"

#include <algorithm>
#include <cmath>
#include <set>

namespace thermovem::app {
namespace {

/// Named edges, and those that only one cell of some region has.
std::set<int> inner_borders(const Mesh& mesh) {
  std::set<int> edges;
  for (const auto& boundary : mesh.boundaries) {
    edges.insert(boundary.second.begin(), boundary.second.end());
  }
  for (const auto& [name, cells] : mesh.regions) {
    for (const int cell : cells) {
      for (const int edge : mesh.edges_of(cell)) {
        const auto [left, right] = mesh.edges[edge].cells;
        if (!std::ranges::binary_search(cells, left == cell ? right : left)) {
          edges.insert(edge);
        }
      }
    }
  }
  return edges;
}

/// The straight edges of the mesh's shape, as each vertex's neighbours along them.
class StraightBorders {
public:
  explicit StraightBorders(const Solution& solution) : mesh_(solution.mesh()) {
    const std::set<int> inner = inner_borders(mesh_);
    for (int edge = 0; edge < std::ssize(mesh_.edges); ++edge) {
      if ((mesh_.edges[edge].cells[1] < 0 || inner.contains(edge)) && !solution.on_curve(edge, 0)) {
        const auto [from, to] = mesh_.edges[edge].vertices;
        neighbours_[from].push_back(to);
        neighbours_[to].push_back(from);
      }
    }
  }

  [[nodiscard]] std::vector<Position> facet_corners() const {
    std::vector<Position> corners;
    for (const auto& [vertex, sides] : neighbours_) {
      const double here = bend(sides[0], vertex);
      const auto is_gentle = [&](double angle) {
        return angle * here > 0 && std::abs(angle) > least_bend && std::abs(angle) < greatest_bend;
      };
      if (is_gentle(here) && is_gentle(next_bend(vertex, sides[1])) &&
          is_gentle(-next_bend(vertex, sides[0]))) {
        corners.emplace_back(mesh_.vertices[vertex]);
      }
    }
    return corners;
  }

private:
  [[nodiscard]] int beyond(int from, int vertex) const {
    const std::vector<int>& sides = neighbours_.at(vertex);
    return sides.size() != 2 ? -1 : sides[sides[0] == from ? 1 : 0];
  }

  /// To the left, coming from a neighbour; NaN at an end or a fork.
  [[nodiscard]] double bend(int from, int vertex) const {
    const int to = beyond(from, vertex);
    if (to < 0) {
      return NAN;
    }
    const Point in = mesh_.vertices[vertex] - mesh_.vertices[from];
    const Point out = mesh_.vertices[to] - mesh_.vertices[vertex];
    return std::atan2(cross(in, out), dot(in, out));
  }

  /// The first bend on the way from a bend through its neighbour.
  [[nodiscard]] double next_bend(int from, int vertex) const {
    while (std::abs(bend(from, vertex)) <= least_bend) {
      from = std::exchange(vertex, beyond(from, vertex));
    }
    return bend(from, vertex);
  }

  const Mesh& mesh_;
  std::map<int, std::vector<int>> neighbours_;
};

} // namespace

std::vector<Position> facet_corners(const Solution& solution) {
  const SolidMesh* solid = AnySolution::of(solution).solid_mesh();
  return solid != nullptr ? facet_corners(*solid) : StraightBorders(solution).facet_corners();
}

} // namespace thermovem::app
