#include "html/scene.hpp"

#include "html/colour_bar.hpp"
#include "support/polyhedra.hpp"

#include <algorithm>

namespace thermovem::writers {
namespace {

View view_of(const Camera& camera, std::span<const Tile> tiles) {
  std::vector<Point> points;
  for (const Tile& tile : tiles) {
    for (const Position corner : tile.corners) {
      points.push_back(camera.project(corner));
    }
  }
  return View(points);
}

/// From 0 to 1. The light comes from above the camera's left shoulder, so that the three sides of a
/// box that are seen all differ.
double brightness(const Camera& camera, const Tile& tile) {
  const Position light = normalised(camera.towards + 0.3 * camera.up - 0.3 * camera.right);
  const auto [a, b, c] = tile.corners;
  return std::min(1.0, 0.62 + 0.48 * std::abs(dot(normalised(cross(b - a, c - a)), light)));
}

void draw_axes(const Camera& camera, Point origin, Canvas& canvas) {
  for (const int axis : {0, 1, 2}) {
    Position unit;
    unit[axis] = 1;
    const Point way{camera.project(unit).x, -camera.project(unit).y};
    canvas.line(origin, origin + 26 * way, 1.5, Ink::dark);
    draw_label(canvas, std::string(1, "xyz"[axis]), origin + 39 * way + Point{0, 5});
  }
}

} // namespace

Camera::Camera(Position direction) : towards(normalised(direction)) {
  right =
      normalised(cross(std::abs(towards.y) < 0.9 ? Position(0, 1, 0) : Position(0, 0, 1), towards));
  up = cross(towards, right);
}

Scene::Scene(const Camera& camera, std::vector<Tile> tiles, std::span<const Segment> lines,
             bool is_slice)
    : camera_(camera), tiles_(std::move(tiles)), view_(view_of(camera, tiles_)),
      is_slice_(is_slice), owners_(std::size_t(view_.width()) * view_.height(), -1),
      depths_(owners_.size(), -HUGE_VAL) {
  std::vector<PixelRun> runs;
  for (int tile = 0; tile < std::ssize(tiles_); ++tile) {
    const auto [a, b, c] = tiles_[tile].corners;
    runs.clear();
    add_runs(view_, std::array{camera.project(a), camera.project(b), camera.project(c)}, {0, 1, 2},
             runs);
    for (const PixelRun& run : runs) {
      for (int i = 0; i < run.count; ++i) {
        const double second = run.weights[0] + double(i) * run.steps[0];
        const double third = run.weights[1] + double(i) * run.steps[1];
        const double depth = dot(a + second * (b - a) + third * (c - a), camera.towards);
        if (depth > depths_[run.first + i]) {
          depths_[run.first + i] = depth;
          owners_[run.first + i] = tile;
        }
      }
    }
  }
  for (const Segment& line : lines) {
    add_visible(line, borders_);
  }
}

void Scene::add_visible(const Segment& segment, Borders& lines) const {
  const auto at = [&](double s) { return segment[0] + s * (segment[1] - segment[0]); };
  const auto place = [&](double s) { return view_.place(camera_.project(at(s))); };
  // A line lies on the tiles that it borders, so it is compared with the farthest one round it.
  const double slack = 0.5 / view_.direction({1, 0}).x;
  const auto is_seen = [&](double s) {
    const int pixel = int(place(s).y) * view_.width() + int(place(s).x);
    return std::ranges::any_of(std::array{-1, 1, -view_.width(), view_.width()}, [&](int step) {
      const auto near = std::size_t(std::clamp(pixel + step, 0, int(depths_.size()) - 1));
      return dot(at(s), camera_.towards) + slack >= depths_[near];
    });
  };
  const Point way = place(1) - place(0);
  const int steps = 1 + int(std::sqrt(dot(way, way)) / 2);
  for (int first = 0, last = 0; first < steps; first = ++last) {
    while (last < steps && (is_slice_ || is_seen((last + 0.5) / steps))) {
      ++last;
    }
    if (last > first) {
      lines.push_back({place(double(first) / steps), place(double(last) / steps)});
    }
  }
}

void Scene::finish(Canvas& canvas) const {
  draw_borders(canvas, borders_);
  if (is_slice_) {
    return;
  }
  std::vector<float> by_tile(tiles_.size());
  std::ranges::transform(tiles_, by_tile.begin(),
                         [&](const Tile& tile) { return float(brightness(camera_, tile)); });
  std::vector<float> light(owners_.size());
  std::ranges::transform(owners_, light.begin(),
                         [&](int tile) { return tile < 0 ? 1 : by_tile[tile]; });
  canvas.set_light(std::move(light));
  // A box that is seen at this angle leaves the picture's corners free.
  draw_axes(camera_, {34, view_.height() - 24.0}, canvas);
}

void Scene::add_tile_runs(int tile, int parts, Samples& samples, std::vector<Location>& locations,
                          std::vector<PixelRun>& runs) const {
  const auto [a, b, c] = tiles_[tile].corners;
  std::vector<PixelRun> whole;
  for (int j = 0, below = 0; j <= parts; ++j) {
    const int row = int(samples.points.size());
    for (int i = 0; i + j <= parts; ++i) {
      const Position at = a + (double(i) / parts) * (b - a) + (double(j) / parts) * (c - a);
      locations.push_back({tiles_[tile].cell, tiles_[tile].side, at});
      samples.points.push_back(camera_.project(at));
      if (j > 0) {
        add_runs(view_, samples.points, {below + i, below + i + 1, row + i}, whole);
      }
      if (j > 0 && i > 0) {
        add_runs(view_, samples.points, {below + i, row + i, row + i - 1}, whole);
      }
    }
    below = row;
  }
  for (const PixelRun& run : whole) {
    for (int first = 0, last = 0; first < run.count; first = ++last) {
      while (last < run.count && owners_[run.first + last] == tile) {
        ++last;
      }
      if (last > first) {
        runs.push_back({run.first + first,
                        last - first,
                        run.corners,
                        {run.weights[0] + float(first) * run.steps[0],
                         run.weights[1] + float(first) * run.steps[1]},
                        run.steps});
      }
    }
  }
}

Raster Scene::raster(const AnySolution& solution, std::span<const std::string> formulas) const {
  std::vector<char> is_seen(tiles_.size());
  for (const int tile : owners_) {
    if (tile >= 0) {
      is_seen[tile] = 1;
    }
  }
  std::vector<char> is_own(solution.solid_mesh()->cell_count());
  std::ranges::for_each(solution.own_cells(), [&](int cell) { is_own[cell] = 1; });
  Samples samples;
  std::vector<Location> locations;
  std::vector<PixelRun> runs;
  for (int tile = 0; tile < std::ssize(tiles_); ++tile) {
    if (is_seen[tile] != 0 && is_own[tiles_[tile].cell] != 0) {
      // Pieces need not be smaller than a dozen pixels.
      double longest = 0;
      for (const int i : {0, 1, 2}) {
        const auto& corners = tiles_[tile].corners;
        const Point way = view_.direction(camera_.project(corners[i] - corners[(i + 1) % 3]));
        longest = std::max(longest, std::sqrt(dot(way, way)));
      }
      add_tile_runs(tile, std::min(1 + int(longest / 14), 5 * solution.order()), samples, locations,
                    runs);
    }
  }
  solution.team().together([&] { samples.values = solution.evaluate_at(formulas, locations); });
  return {solution.team(), view_, std::move(samples), std::move(runs)};
}

} // namespace thermovem::writers
