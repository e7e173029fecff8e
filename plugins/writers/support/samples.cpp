#include "support/samples.hpp"

#include "support/edge_paths.hpp"
#include "support/point_means.hpp"

#include <algorithm>
#include <cmath>

namespace thermovem::writers {
namespace {

bool is_convex_quadrilateral(std::span<const Point> polygon) {
  bool convex = polygon.size() == 4;
  for (std::size_t i = 0; convex && i < 4; ++i) {
    const Point in = polygon[(i + 1) % 4] - polygon[i];
    const Point out = polygon[(i + 2) % 4] - polygon[(i + 1) % 4];
    convex = cross(in, out) > 1e-6 * std::sqrt(dot(in, in) * dot(out, out));
  }
  return convex;
}

/// Whether rays from the centre reach every side without crossing another.
bool is_star_round(Point centre, std::span<const Point> polygon) {
  Point before = polygon.back() - centre;
  return std::ranges::all_of(polygon, [&](Point corner) {
    const Point after = corner - centre;
    return cross(std::exchange(before, after), after) > 1e-9 * dot(after, after);
  });
}

/// For each edge: whether it lies on the outline, on a named curve or between regions.
std::vector<char> border_edges(const Mesh& mesh) {
  const std::vector<int> classes = region_classes(mesh.regions, mesh.cell_count());
  std::vector<char> is_border(mesh.edges.size());
  std::ranges::transform(mesh.edges, is_border.begin(), [&](const Edge& edge) {
    return char(edge.cells[1] < 0 || classes[edge.cells[0]] != classes[edge.cells[1]]);
  });
  for (const auto& boundary : mesh.boundaries) {
    for (const int edge : boundary.second) {
      is_border[edge] = 1;
    }
  }
  return is_border;
}

/// Says which cells share a point. Fields may jump at a border, so there each side has its own.
class SharedPoints {
public:
  explicit SharedPoints(const Mesh& mesh)
      : mesh_(mesh), is_border_(border_edges(mesh)), is_parted_(mesh.vertices.size()),
        at_vertex_(mesh.vertices.size(), -1), on_edge_(mesh.edges.size(), -1) {
    for (std::size_t edge = 0; edge < mesh.edges.size(); ++edge) {
      if (is_border_[edge] != 0 && mesh.edges[edge].cells[1] >= 0) {
        is_parted_[mesh.edges[edge].vertices[0]] = is_parted_[mesh.edges[edge].vertices[1]] = 1;
      }
    }
  }

  /// The number of the point, which is -1 until it is set.
  int& at_vertex(int cell, int vertex) {
    return is_parted_[vertex] == 0
               ? at_vertex_[vertex]
               : in_sector_.try_emplace({vertex, sector(cell, vertex)}, -1).first->second;
  }
  /// The same for the first of the edge's inner points.
  int& on_edge(int cell, int edge) {
    return is_border_[edge] == 0 || mesh_.edges[edge].cells[0] == cell
               ? on_edge_[edge]
               : behind_edge_.try_emplace(edge, -1).first->second;
  }

private:
  /// The last cell before a border, turning clockwise round the vertex. At a curve's tip, that is
  /// the same from both sides.
  [[nodiscard]] int sector(int cell, int vertex) const {
    for (const int first = cell;;) {
      const auto corners = mesh_.vertices_of(cell);
      const int edge = mesh_.edges_of(cell)[std::ranges::find(corners, vertex) - corners.begin()];
      const auto [left, right] = mesh_.edges[edge].cells;
      if (is_border_[edge] != 0) {
        return cell;
      }
      cell = left == cell ? right : left;
      if (cell == first) {
        return -1;
      }
    }
  }

  const Mesh& mesh_;
  std::vector<char> is_border_, is_parted_;
  std::vector<int> at_vertex_, on_edge_;
  std::map<std::pair<int, int>, int> in_sector_;
  std::map<int, int> behind_edge_;
};

class Sampler {
public:
  Sampler(const Solution& solution, int parts, std::span<const std::string> formulas)
      : solution_(solution), mesh_(solution.mesh()), paths_(solution), formulas_(formulas),
        parts_(parts), shared_(mesh_), lattice_((parts + 1) * (parts + 1)),
        means_(formulas.size()) {}

  void add(int cell) {
    cell_ = cell;
    polygon_ = mesh_.polygon(cell);
    diagonal_points_.clear();
    if (paths_.has_curved_side(cell)) {
      add_curved_cell();
    } else if (is_convex_quadrilateral(polygon_)) {
      add_quadrilateral();
    } else {
      for (const auto& corners : triangulate(polygon_)) {
        add_triangle(corners);
      }
    }
    if (requests_.size() >= points_per_call) {
      evaluate();
    }
  }

  Samples finish() {
    evaluate();
    samples_.values = means_.finish();
    return std::move(samples_);
  }

private:
  int& at(int i, int j) { return lattice_[j * (parts_ + 1) + i]; }

  int request(int point, int side) {
    requests_.push_back({cell_, side, samples_.points[point]});
    targets_.push_back(point);
    return point;
  }

  int inner_point(Point position) {
    samples_.points.push_back(position);
    return request(int(samples_.points.size()) - 1, -1);
  }

  int corner_point(int corner) {
    int& point = shared_.at_vertex(cell_, mesh_.vertices_of(cell_)[corner]);
    if (point < 0) {
      point = int(samples_.points.size());
      samples_.points.push_back(polygon_[corner]);
    }
    return request(point, corner);
  }

  [[nodiscard]] int parts_of(int edge) const {
    return paths_.is_curved(edge) ? std::max(parts_, EdgePaths::fine_parts) : parts_;
  }

  /// Inner point k of a side, counted anticlockwise from 1.
  int side_point(int side, int k) {
    const int edge = mesh_.edges_of(cell_)[side];
    const int parts = parts_of(edge);
    int& first = shared_.on_edge(cell_, edge);
    if (first < 0) {
      first = int(samples_.points.size());
      for (int i = 1; i < parts; ++i) {
        samples_.points.push_back(paths_.at(edge, double(i) / parts));
      }
    }
    return request(first + (mesh_.edges[edge].cells[0] == cell_ ? k : parts - k) - 1, side);
  }

  /// Point k of the segment from the cell's corner a to its corner b; a side runs anticlockwise.
  int segment_point(int a, int b, int k) {
    if (k == 0) {
      return corner_point(a);
    }
    if ((a + 1) % std::ssize(polygon_) == b) {
      return side_point(a, k);
    }
    if (a > b) {
      std::swap(a, b);
      k = parts_ - k;
    }
    const auto [first, is_new] = diagonal_points_.try_emplace({a, b}, int(samples_.points.size()));
    for (int i = 1; is_new && i < parts_; ++i) {
      samples_.points.push_back(polygon_[a] + fraction(i) * (polygon_[b] - polygon_[a]));
    }
    return request(first->second + k - 1, -1);
  }

  [[nodiscard]] double fraction(int i) const { return double(i) / parts_; }

  void add_piece(std::initializer_list<int> corners) {
    samples_.corners.insert(samples_.corners.end(), corners);
    samples_.ends.push_back(int(samples_.corners.size()));
    samples_.cells.push_back(cell_);
  }

  void add_quadrilateral() {
    const int n = parts_;
    for (int k = 0; k < n; ++k) {
      at(k, 0) = segment_point(0, 1, k);
      at(n, k) = segment_point(1, 2, k);
      at(n - k, n) = segment_point(2, 3, k);
      at(0, n - k) = segment_point(3, 0, k);
    }
    for (int j = 1; j < n; ++j) {
      const Point start = samples_.points[at(0, j)];
      const Point end = samples_.points[at(n, j)];
      for (int i = 1; i < n; ++i) {
        at(i, j) = inner_point(start + fraction(i) * (end - start));
      }
    }
    for (int j = 0; j < n; ++j) {
      for (int i = 0; i < n; ++i) {
        add_piece({at(i, j), at(i + 1, j), at(i + 1, j + 1), at(i, j + 1)});
      }
    }
  }

  void add_triangle(const std::array<int, 3>& corners) {
    const int n = parts_;
    const auto [a, b, c] = corners;
    for (int k = 0; k < n; ++k) {
      at(k, 0) = segment_point(a, b, k);
      at(n - k, k) = segment_point(b, c, k);
      at(0, n - k) = segment_point(c, a, k);
    }
    for (int j = 1; j < n; ++j) {
      for (int i = 1; i + j < n; ++i) {
        at(i, j) = inner_point(polygon_[a] + fraction(i) * (polygon_[b] - polygon_[a]) +
                               fraction(j) * (polygon_[c] - polygon_[a]));
      }
    }
    for (int j = 0; j < n; ++j) {
      for (int i = 0; i + j < n; ++i) {
        add_piece({at(i, j), at(i + 1, j), at(i, j + 1)});
        if (i + j + 1 < n) {
          add_piece({at(i + 1, j), at(i + 1, j + 1), at(i, j + 1)});
        }
      }
    }
  }

  /// Rings that shrink from the cell's outline to its centroid. If they would fold, as in a thin
  /// or concave cell, the outline is cut into triangles.
  void add_curved_cell() {
    std::vector<int> ring;
    for (int side = 0; side < std::ssize(polygon_); ++side) {
      const int parts = parts_of(mesh_.edges_of(cell_)[side]);
      ring.push_back(corner_point(side));
      for (int k = 1; k < parts; ++k) {
        ring.push_back(side_point(side, k));
      }
    }
    std::vector<Point> outline(ring.size());
    std::ranges::transform(ring, outline.begin(), [&](int i) { return samples_.points[i]; });
    const Point centre = centroid(outline);
    if (!is_star_round(centre, outline)) {
      for (const auto& [a, b, c] : triangulate(outline)) {
        add_piece({ring[a], ring[b], ring[c]});
      }
      return;
    }
    const int rings = (parts_ + 1) / 2;
    std::vector<int> inner(ring.size());
    for (int left = rings - 1; left > 0; --left, ring.swap(inner)) {
      std::ranges::transform(outline, inner.begin(), [&](Point point) {
        return inner_point(centre + (double(left) / rings) * (point - centre));
      });
      for (std::size_t i = 0, before = ring.size() - 1; i < ring.size(); before = i++) {
        add_piece({ring[before], ring[i], inner[i], inner[before]});
      }
    }
    const int middle = inner_point(centre);
    for (std::size_t i = 0, before = ring.size() - 1; i < ring.size(); before = i++) {
      add_piece({ring[before], ring[i], middle});
    }
  }

  void evaluate() {
    means_.add(solution_.evaluate(formulas_, requests_), targets_, samples_.points.size());
    requests_.clear();
    targets_.clear();
  }

  const Solution& solution_;
  const Mesh& mesh_;
  EdgePaths paths_;
  std::span<const std::string> formulas_;
  int parts_;
  Samples samples_;
  SharedPoints shared_;

  int cell_ = 0;
  std::vector<Point> polygon_;
  std::map<std::pair<int, int>, int> diagonal_points_;
  std::vector<int> lattice_;

  std::vector<CellPoint> requests_;
  std::vector<int> targets_;
  PointMeans means_;
};

} // namespace

std::vector<int> region_classes(const std::map<std::string, std::vector<int>>& regions, int cells) {
  std::vector<int> classes(cells);
  int count = 1;
  for (const auto& region : regions) {
    std::map<int, int> split;
    for (const int cell : region.second) {
      const auto [entry, is_new] = split.try_emplace(classes[cell], count);
      count += is_new ? 1 : 0;
      classes[cell] = entry->second;
    }
  }
  return classes;
}

int default_subdivisions(const Solution& solution, double wanted_points) {
  const Mesh& mesh = solution.mesh();
  // Cut n times, a cell with m corners brings about n^2 (m - 2) / 2 points.
  const double points = 0.5 * double(mesh.cell_vertices.size()) - mesh.cell_count();
  const int order = solution.order();
  return std::clamp(int(std::lround(std::sqrt(wanted_points / points))), std::max(order - 1, 1),
                    3 * order);
}

std::vector<std::string> formulas_of(const std::vector<OutputField>& fields) {
  std::vector<std::string> formulas;
  for (const OutputField& field : fields) {
    formulas.insert(formulas.end(), field.formulas.begin(), field.formulas.end());
  }
  return formulas;
}

Samples sample_cells(const Solution& solution, std::span<const int> cells, int subdivisions,
                     std::span<const std::string> formulas) {
  Sampler sampler(solution, subdivisions, formulas);
  for (const int cell : cells) {
    sampler.add(cell);
  }
  return sampler.finish();
}

} // namespace thermovem::writers
