#include "tessellation.hpp"

#include <boost/pending/disjoint_sets.hpp>

#include <algorithm>
#include <cmath>

namespace thermovem::generators {
namespace {

constexpr std::array wall_names{"bottom", "right", "top", "left"};

/// Cells that each have their own corners, as clipping gives them.
struct LooseCells {
  struct Corner {
    Point position;
    int neighbour;
    int next;
    unsigned walls; ///< A bit for each wall that it lies on.
  };
  std::vector<Corner> corners;
  std::vector<int> start{0};
  std::vector<double> thickness;

  [[nodiscard]] int count() const { return static_cast<int>(thickness.size()); }
};

unsigned wall_bit(int neighbour) { return neighbour < 0 ? 1U << unsigned(-1 - neighbour) : 0U; }

LooseCells clip_cells(const BoxSettings& box, const std::vector<Point>& sites) {
  VoronoiCells voronoi(box.nx, box.ny, sites);
  LooseCells cells;
  cells.corners.reserve(6 * sites.size());
  for (int site = 0; site < std::ssize(sites); ++site) {
    const auto corners = voronoi.cell(site);
    VoronoiCells::Corner before = corners.back();
    double twice_area = 0;
    double perimeter = 0;
    for (const VoronoiCells::Corner& corner : corners) {
      cells.corners.push_back({voronoi.sites()[site] + corner.offset, corner.neighbour,
                               static_cast<int>(cells.corners.size()) + 1,
                               wall_bit(before.neighbour) | wall_bit(corner.neighbour)});
      twice_area += cross(before.offset, corner.offset);
      perimeter += std::sqrt(dot(corner.offset - before.offset, corner.offset - before.offset));
      before = corner;
    }
    cells.corners.back().next = cells.start.back();
    cells.start.push_back(static_cast<int>(cells.corners.size()));
    cells.thickness.push_back(twice_area / perimeter);
  }
  return cells;
}

/// Sets of corners that are one vertex. The representative holds its position and walls.
class Welder {
public:
  explicit Welder(LooseCells& cells) : cells_(cells), sets_(cells.corners.size()) {}

  int vertex(int corner) { return static_cast<int>(sets_.find_set(corner)); }

  /// Joins by who neighbours whom, so no tolerance is needed. A side that the neighbour does not
  /// have is round-off, and is closed.
  void join_sides() {
    for (int cell = 0; cell < cells_.count(); ++cell) {
      for (int side = cells_.start[cell]; side < cells_.start[cell + 1]; ++side) {
        const int neighbour = cells_.corners[side].neighbour;
        if (neighbour < 0) {
          continue;
        }
        int twin = side;
        for (int other = cells_.start[neighbour]; other < cells_.start[neighbour + 1]; ++other) {
          twin = cells_.corners[other].neighbour == cell ? other : twin;
        }
        join(vertex(side), vertex(cells_.corners[twin].next));
      }
    }
  }

  /// A vertex moves once at most, and never off a wall; a cell keeps three corners.
  void collapse_edges(double shortest) {
    std::vector<char> moved(cells_.corners.size());
    for (int cell = 0; cell < cells_.count(); ++cell) {
      for (int side = cells_.start[cell]; side < cells_.start[cell + 1]; ++side) {
        const int other =
            cells_.corners[side].neighbour < 0 ? cell : cells_.corners[side].neighbour;
        const int a = vertex(side);
        const int b = vertex(cells_.corners[side].next);
        const LooseCells::Corner from = cells_.corners[a];
        const LooseCells::Corner to = cells_.corners[b];
        const Point way = to.position - from.position;
        const double limit = shortest * std::min(cells_.thickness[cell], cells_.thickness[other]);
        // Moving again is harmless if the edge is tiny even for a short one.
        const double allowed = moved[a] == 0 && moved[b] == 0 ? limit : 0.25 * limit;
        const unsigned walls = from.walls | to.walls;
        if (a == b || dot(way, way) >= allowed * allowed ||
            (walls != from.walls && walls != to.walls) || sides_of(cell) < 4 ||
            sides_of(other) < 4) {
          continue;
        }
        const int merged = join(a, b);
        const double fraction = from.walls == to.walls ? 0.5 : (walls == to.walls ? 1 : 0);
        cells_.corners[merged].position = from.position + fraction * way;
        moved[merged] = 1;
      }
    }
  }

private:
  int join(int a, int b) {
    const unsigned walls = cells_.corners[a].walls | cells_.corners[b].walls;
    sets_.link(a, b);
    const int merged = vertex(a);
    cells_.corners[merged].walls = walls;
    return merged;
  }

  int sides_of(int cell) {
    int count = 0;
    for (int side = cells_.start[cell]; side < cells_.start[cell + 1]; ++side) {
      count += static_cast<int>(vertex(side) != vertex(cells_.corners[side].next));
    }
    return count;
  }

  LooseCells& cells_;
  boost::disjoint_sets_with_storage<> sets_;
};

Point snapped_to_walls(const BoxSettings& box, const LooseCells::Corner& corner) {
  const auto on = [&](int wall) { return (corner.walls & wall_bit(-1 - wall)) != 0; };
  return {on(3) ? 0 : (on(1) ? box.nx : corner.position.x),
          on(0) ? 0 : (on(2) ? box.ny : corner.position.y)};
}

} // namespace

Point reflected_inside(const BoxSettings& box, Point lattice) {
  const auto reflect = [](double value, double size) {
    return std::abs(std::min(std::abs(value), 2 * size - std::abs(value)));
  };
  return {reflect(lattice.x, box.nx), reflect(lattice.y, box.ny)};
}

MeshData tessellate(const BoxSettings& box, std::vector<Point> sites, Random& random,
                    double shortest) {
  if (box.distortion > 0) {
    for (Point& site : sites) {
      site = reflected_inside(box, site + random.shift(box.distortion));
    }
  }
  LooseCells cells = clip_cells(box, sites);
  Welder welder(cells);
  welder.join_sides();
  welder.collapse_edges(shortest);

  MeshData mesh;
  // A curved map could fold a cell, so the kernel must check.
  mesh.conforming = box.grading[0] == 0 && box.grading[1] == 0;
  std::vector<int> numbers(cells.corners.size(), -1);
  const auto number_of = [&](int corner) {
    const int vertex = welder.vertex(corner);
    if (numbers[vertex] < 0) {
      numbers[vertex] = static_cast<int>(mesh.vertices.size());
      mesh.vertices.push_back(box.position(snapped_to_walls(box, cells.corners[vertex])));
    }
    return numbers[vertex];
  };
  for (int cell = 0; cell < cells.count(); ++cell) {
    for (int side = cells.start[cell]; side < cells.start[cell + 1]; ++side) {
      const int from = number_of(side);
      const int to = number_of(cells.corners[side].next);
      if (from != to) {
        mesh.cell_vertices.push_back(from);
        if (const int neighbour = cells.corners[side].neighbour; neighbour < 0) {
          mesh.boundaries[wall_names[-1 - neighbour]].push_back({from, to});
        }
      }
    }
    mesh.cell_start.push_back(static_cast<int>(mesh.cell_vertices.size()));
  }
  return mesh;
}

} // namespace thermovem::generators
