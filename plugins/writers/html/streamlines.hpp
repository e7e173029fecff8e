// Streamlines as contours of the stream function, with arrows.
#pragma once

#include "html/canvas.hpp"
#include "support/ticks.hpp"

#include <cmath>
#include <utility>

namespace thermovem::writers {

class Streamlines {
public:
  /// `stream` and its range are as from Raster::fill; the velocity is (d/dy, -d/dx) of it.
  Streamlines(const std::vector<double>& stream, Scale range, int width);

  [[nodiscard]] bool empty() const { return stains_.empty(); }
  void draw(Canvas& canvas, Ink ink) const;

private:
  struct Stain {
    int pixel;
    float cover;
  };
  struct Arrow {
    Point tip, way;
    double miss = HUGE_VAL; ///< How far it is from where an arrow is wanted.
  };
  void offer_arrow(Point on_line, Point way);

  std::vector<Stain> stains_;
  std::map<std::pair<int, int>, Arrow> arrows_; ///< One for each square of a coarse grid.
};

} // namespace thermovem::writers
