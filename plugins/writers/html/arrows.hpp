// Arrows for the part of a velocity that lies in a slice. It has no stream function there.
#pragma once

#include "html/canvas.hpp"

namespace thermovem::writers {

class Arrows {
public:
  /// The components to the right and upwards are as from Raster::fill. There are no arrows if none
  /// is faster than `least`.
  Arrows(const std::vector<double>& right, const std::vector<double>& up, int width, double least);

  [[nodiscard]] bool empty() const { return arrows_.empty(); }
  void draw(Canvas& canvas, Ink ink) const;

private:
  std::vector<std::array<Point, 2>> arrows_; ///< The middle of each, and its way, in pixels.
};

} // namespace thermovem::writers
