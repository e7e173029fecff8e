// From the mesh's plane to pixels.
#pragma once

#include "html/canvas.hpp"
#include "support/edge_paths.hpp"
#include "support/samples.hpp"
#include "support/ticks.hpp"

namespace thermovem::writers {

/// Fits the mesh into about half a million pixels, with a margin.
class View {
public:
  explicit View(std::span<const Point> points);
  explicit View(const EdgePaths& paths);

  [[nodiscard]] int width() const { return width_; }
  [[nodiscard]] int height() const { return height_; }
  /// A very slender domain is drawn wider than it is.
  [[nodiscard]] bool is_stretched() const { return stretched_; }
  /// The corners of the mesh's bounding box.
  [[nodiscard]] Point low() const { return low_; }
  [[nodiscard]] Point high() const { return high_; }

  /// In pixels, with y downwards.
  [[nodiscard]] Point place(Point position) const {
    return corner_ + direction({position.x - low_.x, position.y - high_.y});
  }
  [[nodiscard]] Point direction(Point way) const { return {way.x * scale_.x, -way.y * scale_.y}; }
  /// False only if no pixel's centre lies in the cell.
  [[nodiscard]] bool may_show(const EdgePaths& paths, int cell) const;

private:
  Point low_, high_, scale_, corner_;
  int width_, height_;
  bool stretched_;
};

/// Pixels side by side whose centres lie in one triangle, with the weights of its second and third
/// corners at the first of them and their change from each to the next.
struct PixelRun {
  int first, count;
  std::array<int, 3> corners;
  std::array<float, 2> weights, steps;
};

/// Adds the runs of the triangle with these corners out of `points`.
void add_runs(const View& view, std::span<const Point> points, std::array<int, 3> corners,
              std::vector<PixelRun>& runs);
/// The ends, in pixels, of the lines along the mesh's outline and between its regions.
using Borders = std::vector<std::array<Point, 2>>;
Borders borders_of(const View& view, const EdgePaths& paths);
void draw_borders(Canvas& canvas, const Borders& borders);

/// Formulas at the centre of each pixel. Only cells that hold a centre are evaluated, so the work
/// is bounded whatever the mesh.
class Raster {
public:
  Raster(const Solution& solution, const View& view, std::span<const std::string> formulas);
  /// From values that the caller has found. Of `samples`, only those are needed.
  Raster(const Team& team, const View& view, Samples samples, std::vector<PixelRun> runs)
      : team_(team), size_(std::size_t(view.width()) * view.height()), samples_(std::move(samples)),
        runs_(std::move(runs)) {}

  /// Row after row; -infinity where there is no value. Every member of the team gets all of it, and
  /// its range. `pixels` is empty, or as the last call left it.
  Scale fill(std::size_t formula, std::vector<double>& pixels) const;
  /// The largest finite magnitude among the values of this member of the team.
  [[nodiscard]] double largest(std::size_t formula) const;

private:
  const Team& team_;
  std::size_t size_;
  Samples samples_;
  std::vector<PixelRun> runs_;
};

} // namespace thermovem::writers
