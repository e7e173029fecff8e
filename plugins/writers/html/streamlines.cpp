#include "html/streamlines.hpp"

#include <algorithm>

namespace thermovem::writers {
namespace {

constexpr double thickness = 1.1, arrow_spacing = 112;

/// The same flow passes between any two neighbours. Weak eddies beside a wall, where the stream
/// function is zero, get lines of their own.
std::vector<double> levels_for(double low, double high) {
  constexpr int count = 16;
  const double step = (high - low) / count;
  std::vector<double> levels(count);
  for (int i = 0; i < count; ++i) {
    levels[i] = low + (i + 0.5) * step;
  }
  for (const double weak : {low, high}) {
    if (std::abs(weak) < step && std::abs(weak) > 1e-3 * step && low < 0 && high > 0) {
      levels.insert(levels.end(), {0.15 * weak, 0.6 * weak});
    }
  }
  std::sort(levels.begin(), levels.end());
  return levels;
}

} // namespace

Streamlines::Streamlines(const std::vector<double>& stream, Scale range, int width) {
  if (!(range.high > range.low)) {
    return;
  }
  const auto levels = levels_for(range.low, range.high);
  std::size_t nearest = 0;
  for (int pixel = width; pixel + width < int(stream.size()); ++pixel) {
    const double value = stream[pixel];
    const Point gradient{0.5 * (stream[pixel + 1] - stream[pixel - 1]),
                         0.5 * (stream[pixel + width] - stream[pixel - width])};
    const double square = dot(gradient, gradient);
    if (!std::isfinite(square + value) || square == 0) {
      continue;
    }
    while (nearest > 0 && value < 0.5 * (levels[nearest - 1] + levels[nearest])) {
      --nearest;
    }
    while (nearest + 1 < levels.size() && value > 0.5 * (levels[nearest] + levels[nearest + 1])) {
      ++nearest;
    }
    // The contour lies |value - level| / |gradient| pixels away.
    constexpr double reach = 0.5 * thickness + 0.5;
    const double excess = value - levels[nearest];
    if (excess * excess < reach * reach * square) {
      const double slope = std::sqrt(square);
      stains_.push_back({pixel, float(0.8 * (reach - std::abs(excess) / slope))});
      const int row = pixel / width;
      offer_arrow(Point{pixel % width + 0.5, row + 0.5} - (excess / square) * gradient,
                  (1 / slope) * Point{-gradient.y, gradient.x});
    }
  }
}

void Streamlines::offer_arrow(Point on_line, Point way) {
  const Point place = (1 / arrow_spacing) * on_line;
  const Point offset{place.x - std::floor(place.x) - 0.5, place.y - std::floor(place.y) - 0.5};
  const double miss = dot(offset, offset);
  if (miss < 0.12) {
    Arrow& arrow = arrows_[{int(place.x), int(place.y)}];
    arrow = miss < arrow.miss ? Arrow{on_line, way, miss} : arrow;
  }
}

void Streamlines::draw(Canvas& canvas, Ink ink) const {
  for (const Stain& stain : stains_) {
    canvas.stain(stain.pixel, ink, stain.cover);
  }
  for (const auto& entry : arrows_) {
    const Arrow& arrow = entry.second;
    for (const double side : {-3.5, 3.5}) {
      canvas.line(arrow.tip, arrow.tip - 8 * arrow.way + side * Point{-arrow.way.y, arrow.way.x},
                  1.5, ink);
    }
  }
}

} // namespace thermovem::writers
