#include "support/samples.hpp"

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

class Sampler {
public:
  Sampler(const Solution& solution, int parts, std::span<const std::string> formulas)
      : solution_(solution), mesh_(solution.mesh()), formulas_(formulas), parts_(parts),
        vertex_points_(mesh_.vertices.size(), -1), edge_points_(mesh_.edges.size(), -1),
        lattice_((parts + 1) * (parts + 1)), counts_(formulas.size()) {
    samples_.values.resize(formulas.size());
  }

  /// The cells that follow share no point with those before.
  void start_afresh() { first_point_ = int(samples_.points.size()); }

  void add(int cell) {
    cell_ = cell;
    polygon_ = mesh_.polygon(cell);
    diagonal_points_.clear();
    if (is_convex_quadrilateral(polygon_)) {
      add_quadrilateral();
    } else {
      for (const auto& corners : triangulate(polygon_)) {
        add_triangle(corners);
      }
    }
    if (requests_.size() >= 16384) {
      evaluate();
    }
  }

  Samples finish() {
    evaluate();
    for (std::size_t f = 0; f < formulas_.size(); ++f) {
      for (std::size_t i = 0; i < samples_.points.size(); ++i) {
        samples_.values[f][i] = counts_[f][i] > 0 ? samples_.values[f][i] : NAN;
      }
    }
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

  /// Point k of the segment from the cell's corner a to its corner b.
  int segment_point(int a, int b, int k) {
    const auto vertices = mesh_.vertices_of(cell_);
    if (k == 0 || k == parts_) {
      const int corner = k == 0 ? a : b;
      int& point = vertex_points_[vertices[corner]];
      if (point < first_point_) {
        point = int(samples_.points.size());
        samples_.points.push_back(polygon_[corner]);
      }
      return request(point, corner);
    }
    const int size = int(vertices.size());
    const int side = (a + 1) % size == b ? a : (b + 1) % size == a ? b : -1;
    if (vertices[a] > vertices[b]) {
      std::swap(a, b);
      k = parts_ - k;
    }
    int& first = side >= 0 ? edge_points_[mesh_.edges_of(cell_)[side]]
                           : diagonal_points_.try_emplace({a, b}, -1).first->second;
    if (first < first_point_) {
      first = int(samples_.points.size());
      for (int i = 1; i < parts_; ++i) {
        samples_.points.push_back(polygon_[a] + fraction(i) * (polygon_[b] - polygon_[a]));
      }
    }
    return request(first + k - 1, side);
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

  /// A running mean keeps a continuous field's value to the last bit.
  void evaluate() {
    const auto found = solution_.evaluate(formulas_, requests_);
    for (std::size_t f = 0; f < formulas_.size(); ++f) {
      std::vector<double>& means = samples_.values[f];
      means.resize(samples_.points.size());
      counts_[f].resize(samples_.points.size());
      for (std::size_t i = 0; i < targets_.size(); ++i) {
        if (std::isfinite(found[f][i])) {
          means[targets_[i]] += (found[f][i] - means[targets_[i]]) / ++counts_[f][targets_[i]];
        }
      }
    }
    requests_.clear();
    targets_.clear();
  }

  const Solution& solution_;
  const Mesh& mesh_;
  std::span<const std::string> formulas_;
  int parts_;
  Samples samples_;
  int first_point_ = 0;
  std::vector<int> vertex_points_, edge_points_; ///< For an edge, the first of its inner points.

  int cell_ = 0;
  std::vector<Point> polygon_;
  std::map<std::pair<int, int>, int> diagonal_points_;
  std::vector<int> lattice_;

  std::vector<CellPoint> requests_;
  std::vector<int> targets_;
  std::vector<std::vector<int>> counts_;
};

} // namespace

std::vector<int> region_classes(const Mesh& mesh) {
  std::vector<int> classes(mesh.cell_count());
  int count = 1;
  for (const auto& region : mesh.regions) {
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
  return std::clamp(int(std::lround(std::sqrt(wanted_points / points))), order - 1, 3 * order);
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
  const auto classes = region_classes(solution.mesh());
  std::vector<int> sorted(cells.begin(), cells.end());
  std::stable_sort(sorted.begin(), sorted.end(),
                   [&](int a, int b) { return classes[a] < classes[b]; });
  Sampler sampler(solution, subdivisions, formulas);
  for (std::size_t i = 0; i < sorted.size(); ++i) {
    if (i > 0 && classes[sorted[i]] != classes[sorted[i - 1]]) {
      sampler.start_afresh();
    }
    sampler.add(sorted[i]);
  }
  return sampler.finish();
}

} // namespace thermovem::writers
