#include "html/arrows.hpp"

#include <cmath>

namespace thermovem::writers {

Arrows::Arrows(const std::vector<double>& right, const std::vector<double>& up, int width,
               double least) {
  constexpr int spacing = 30;
  double fastest = 0;
  for (int row = spacing / 2 + 8; row < std::ssize(right) / width; row += spacing) {
    for (int column = spacing / 2 + 8; column < width; column += spacing) {
      const Point way{right[row * width + column], -up[row * width + column]};
      if (const double speed = std::hypot(way.x, way.y); std::isfinite(speed) && speed > least) {
        arrows_.push_back({Point{column + 0.5, row + 0.5}, way});
        fastest = std::max(fastest, speed);
      }
    }
  }
  // The length goes with the root of the speed, so that slow eddies show too.
  for (auto& [middle, way] : arrows_) {
    way = (0.9 * spacing / std::sqrt(fastest) / std::sqrt(std::hypot(way.x, way.y))) * way;
  }
}

void Arrows::draw(Canvas& canvas, Ink ink) const {
  for (const auto& [middle, way] : arrows_) {
    const Point tip = middle + 0.5 * way;
    canvas.line(tip - way, tip, 1.2, ink);
    for (const double side : {-0.14, 0.14}) {
      canvas.line(tip, tip - 0.3 * way + side * Point{-way.y, way.x}, 1.2, ink);
    }
  }
}

} // namespace thermovem::writers
