// What one picture of a 3D solution shows: the part's surface, or a slice through it.
#pragma once

#include "html/raster.hpp"

#include <thermovem/solid_solution.hpp>

namespace thermovem::writers {

/// A parallel projection.
struct Camera {
  /// It looks against this direction, with y upwards if it can, and otherwise z.
  explicit Camera(Position direction);

  [[nodiscard]] Point project(Position at) const { return {dot(at, right), dot(at, up)}; }

  Position towards, right, up;
};

/// A triangle in a cell, or on one of its sides.
struct Tile {
  int cell = 0, side = -1;
  std::array<Position, 3> corners;
};

using Segment = std::array<Position, 2>;

/// Knows which tile is seen at each pixel.
class Scene {
public:
  /// The lines are drawn over every picture, where no tile hides them. A slice is neither shaded
  /// nor given axes.
  Scene(const Camera& camera, std::vector<Tile> tiles, std::span<const Segment> lines,
        bool is_slice);

  [[nodiscard]] const Camera& camera() const { return camera_; }
  [[nodiscard]] const View& view() const { return view_; }
  [[nodiscard]] bool is_slice() const { return is_slice_; }
  /// Null where nothing is seen.
  [[nodiscard]] const Tile* tile_at(int pixel) const {
    return owners_[pixel] < 0 ? nullptr : &tiles_[owners_[pixel]];
  }

  /// Adds the parts of the segment that can be seen.
  void add_visible(const Segment& segment, Borders& lines) const;
  /// Adds the lines, the shading and the axes.
  void finish(Canvas& canvas) const;
  /// Only the tiles that can be seen are evaluated, so the work is bounded whatever the mesh.
  [[nodiscard]] Raster raster(const AnySolution& solution,
                              std::span<const std::string> formulas) const;

  std::string name;  ///< For files.
  std::string title; ///< For the report.

private:
  void add_tile_runs(int tile, int parts, Samples& samples, std::vector<Location>& locations,
                     std::vector<PixelRun>& runs) const;

  Camera camera_;
  std::vector<Tile> tiles_;
  View view_;
  bool is_slice_;
  std::vector<int> owners_;    ///< By pixel: a tile, or -1.
  std::vector<double> depths_; ///< By pixel: how far towards the camera that tile is.
  Borders borders_;
};

} // namespace thermovem::writers
