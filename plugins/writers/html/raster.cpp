#include "html/raster.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>

namespace thermovem::writers {
namespace {

struct Box {
  Point low{HUGE_VAL, HUGE_VAL}, high{-HUGE_VAL, -HUGE_VAL};

  void hold(Point point) {
    low = {std::min(low.x, point.x), std::min(low.y, point.y)};
    high = {std::max(high.x, point.x), std::max(high.y, point.y)};
  }
};

/// The first pixel whose centre is not before the coordinate, and the last whose centre is not
/// after it. Neighbours overlap by round-off, so that no centre falls between them.
int pixel_from(double coordinate) { return int(std::ceil(coordinate - 0.5 - 1e-7)); }
int pixel_to(double coordinate) { return int(std::floor(coordinate - 0.5 + 1e-7)); }

/// In pixels.
double longest_edge(const View& view, const Mesh& mesh) {
  double square = 0;
  for (const Edge& edge : mesh.edges) {
    const Point way =
        view.direction(mesh.vertices[edge.vertices[1]] - mesh.vertices[edge.vertices[0]]);
    square = std::max(square, dot(way, way));
  }
  return std::sqrt(square);
}

std::vector<Point> points_on_edges(const EdgePaths& paths) {
  std::vector<Point> points = paths.mesh().vertices;
  for (int edge = 0; edge < std::ssize(paths.mesh().edges); ++edge) {
    if (paths.is_curved(edge)) {
      std::ranges::copy(paths.line(edge), std::back_inserter(points));
    }
  }
  return points;
}

} // namespace

View::View(const EdgePaths& paths) : View(points_on_edges(paths)) {}

View::View(std::span<const Point> points) {
  constexpr double area = 660.0 * 660, longest = 1440, tallest = 900, thinnest = 60, margin = 8;
  constexpr double least_width = 660; // Room for the colour bar.
  Box box;
  std::ranges::for_each(points, [&](Point point) { box.hold(point); });
  low_ = box.low;
  high_ = box.high;
  const Point size = high_ - low_;
  const double scale =
      std::min({std::sqrt(area / size.x / size.y), longest / size.x, tallest / size.y});
  stretched_ = scale * std::min(size.x, size.y) < thinnest;
  const auto pixels = [&](double length) {
    return scale * length < thinnest ? 4 * thinnest : std::round(scale * length);
  };
  const Point drawn{pixels(size.x), pixels(size.y)};
  scale_ = {drawn.x / size.x, drawn.y / size.y};
  width_ = int(std::max(drawn.x, least_width) + 2 * margin);
  height_ = int(drawn.y + 2 * margin);
  corner_ = {std::floor(0.5 * (width_ - drawn.x)), margin};
}

bool View::may_show(const EdgePaths& paths, int cell) const {
  const Mesh& mesh = paths.mesh();
  Box box;
  for (const int vertex : mesh.vertices_of(cell)) {
    box.hold(place(mesh.vertices[vertex]));
  }
  return (pixel_from(box.low.x) <= pixel_to(box.high.x) &&
          pixel_from(box.low.y) <= pixel_to(box.high.y)) ||
         paths.has_curved_side(cell);
}

void add_runs(const View& view, std::span<const Point> points, std::array<int, 3> corners,
              std::vector<PixelRun>& runs) {
  const std::array at{view.place(points[corners[0]]), view.place(points[corners[1]]),
                      view.place(points[corners[2]])};
  const Point second = at[1] - at[0];
  const Point third = at[2] - at[0];
  if (std::abs(cross(second, third)) < 1e-9) {
    return;
  }
  const double inverse = 1 / cross(second, third);
  std::array sorted = at;
  std::sort(sorted.begin(), sorted.end(), [](Point a, Point b) { return a.y < b.y; });
  const auto [top, middle, bottom] = sorted;
  const auto x_at = [](Point a, Point b, double y) {
    return a.y == b.y ? a.x : a.x + (b.x - a.x) * std::clamp((y - a.y) / (b.y - a.y), 0.0, 1.0);
  };
  for (int row = std::max(pixel_from(top.y), 0);
       row <= std::min(pixel_to(bottom.y), view.height() - 1); ++row) {
    const double y = row + 0.5;
    const double a = x_at(top, bottom, y);
    const double b = x_at(middle, y < middle.y ? top : bottom, y);
    const int first = std::max(pixel_from(std::min(a, b)), 0);
    const int count = std::min(pixel_to(std::max(a, b)), view.width() - 1) - first + 1;
    if (count > 0) {
      const Point offset = Point{first + 0.5, y} - at[0];
      runs.push_back(
          {row * view.width() + first,
           count,
           corners,
           {float(cross(offset, third) * inverse), float(cross(second, offset) * inverse)},
           {float(third.y * inverse), float(-second.y * inverse)}});
    }
  }
}

Borders borders_of(const View& view, const EdgePaths& paths) {
  const Mesh& mesh = paths.mesh();
  const auto classes = region_classes(mesh.regions, mesh.cell_count());
  Borders borders;
  for (int edge = 0; edge < std::ssize(mesh.edges); ++edge) {
    if (const auto [left, right] = mesh.edges[edge].cells;
        right < 0 || classes[left] != classes[right]) {
      const std::vector<Point> line = paths.line(edge);
      for (std::size_t i = 1; i < line.size(); ++i) {
        borders.push_back({view.place(line[i - 1]), view.place(line[i])});
      }
    }
  }
  return borders;
}

void draw_borders(Canvas& canvas, const Borders& borders) {
  for (const auto& [from, to] : borders) {
    canvas.line(from, to, 1.6, Ink::dark);
  }
}

Raster::Raster(const Solution& solution, const View& view, std::span<const std::string> formulas)
    : team_(solution.team()), size_(std::size_t(view.width()) * view.height()) {
  team_.together([&] {
    std::vector<int> cells;
    for (const int cell : solution.own_cells()) {
      if (view.may_show(solution, cell)) {
        cells.push_back(cell);
      }
    }
    // Pieces need not be smaller than a few pixels.
    const int enough = 1 + int(longest_edge(view, solution.mesh()) / 8);
    samples_ =
        sample_cells(solution, cells, std::min(default_subdivisions(solution), enough), formulas);
    const std::vector<int>& corners = samples_.corners;
    runs_.reserve(size_ / 2);
    int start = 0;
    for (const int end : samples_.ends) {
      for (int i = start + 1; i + 1 < end; ++i) {
        add_runs(view, samples_.points, {corners[start], corners[i], corners[i + 1]}, runs_);
      }
      start = end;
    }
  });
}

double Raster::largest(std::size_t formula) const {
  double size = 0;
  for (const double value : samples_.values[formula]) {
    size = std::isfinite(value) ? std::max(size, std::abs(value)) : size;
  }
  return size;
}

Scale Raster::fill(std::size_t formula, std::vector<double>& pixels) const {
  if (pixels.empty() || team_.size() > 1) {
    pixels.assign(size_, -HUGE_VAL);
  }
  const std::vector<double>& values = samples_.values[formula];
  std::array reach{-HUGE_VAL, -HUGE_VAL}; // Downwards and upwards.
  for (const PixelRun& run : runs_) {
    const double base = values[run.corners[0]];
    const double second = values[run.corners[1]] - base;
    const double third = values[run.corners[2]] - base;
    const double step = run.steps[0] * second + run.steps[1] * third;
    double value = base + run.weights[0] * second + run.weights[1] * third;
    if (!std::isfinite(value)) {
      std::fill_n(&pixels[run.first], run.count, -HUGE_VAL);
      continue;
    }
    const double last = value + (run.count - 1) * step;
    reach = {std::max({reach[0], -value, -last}), std::max({reach[1], value, last})};
    for (int i = 0; i < run.count; ++i) {
      pixels[run.first + i] = value;
      value += step;
    }
  }
  team_.max(pixels);
  team_.max(reach);
  return {-reach[0], reach[1]};
}

} // namespace thermovem::writers
