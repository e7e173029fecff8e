#include "html/colour_bar.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace thermovem::writers {
namespace {

using Stroke = std::vector<Point>;

/// Part of an ellipse, between two angles in degrees, continued by straight lines.
Stroke arc(Point centre, Point radii, double from, double to, const Stroke& then = {}) {
  Stroke stroke;
  for (int i = 0; i <= 16; ++i) {
    const double angle = std::lerp(from, to, i / 16.0) * std::numbers::pi / 180;
    stroke.push_back(centre + Point{radii.x * std::cos(angle), radii.y * std::sin(angle)});
  }
  stroke.insert(stroke.end(), then.begin(), then.end());
  return stroke;
}

/// The characters of numbers and axes, 6 wide and 10 high with y upwards, so that pictures need no
/// font.
const std::map<char, std::vector<Stroke>>& glyphs() {
  static const std::map<char, std::vector<Stroke>> all{
      {'0', {arc({3, 5}, {3, 5}, 0, 360)}},
      {'1', {{{1, 8}, {3.6, 10}, {3.6, 0}}}},
      {'2', {arc({3, 7.3}, {2.8, 2.7}, 165, -35, {{0.1, 0}, {6, 0}})}},
      {'3', {arc({2.9, 7.6}, {2.6, 2.4}, 155, -95), arc({2.9, 2.6}, {3, 2.6}, 95, -160)}},
      {'4', {{{4.6, 0}, {4.6, 10}, {-0.2, 2.8}, {6.4, 2.8}}}},
      {'5', {arc({2.8, 3.2}, {3.1, 3.2}, -150, 135, {{1.1, 10}, {5.5, 10}})}},
      {'6', {arc({3, 3.1}, {3, 3.1}, 0, 360), arc({4.4, 3.6}, {4.4, 6.4}, 82, 185)}},
      {'7', {{{0, 10}, {6, 10}, {2, 0}}}},
      {'8', {arc({3, 7.7}, {2.5, 2.3}, 0, 360), arc({3, 2.7}, {3, 2.7}, 0, 360)}},
      {'9', {arc({3, 6.9}, {3, 3.1}, 0, 360), arc({1.6, 6.4}, {4.4, 6.4}, -98, 5)}},
      {'e', {arc({3, 3.5}, {2.9, 3.5}, 315, 0, {{0.2, 3.5}})}},
      {'x', {{{0.3, 0}, {5.7, 7}}, {{0.3, 7}, {5.7, 0}}}},
      {'y', {{{0.2, 7}, {3, 0}}, {{5.8, 7}, {1.8, -3}}}},
      {'z', {{{0.4, 7}, {5.6, 7}, {0.4, 0}, {5.6, 0}}}},
      {'-', {{{0.8, 4.4}, {5.4, 4.4}}}},
      {'.', {arc({0.7, 0.3}, {0.3, 0.3}, 0, 360)}}};
  return all;
}

/// Evenly spaced colours of viridis and inferno (van der Walt and Smith), and of Moreland's map.
std::array<unsigned, 9> anchors_of(ColourMap map) {
  if (map == ColourMap::viridis) {
    return {0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c,
            0x28ae80, 0x5ec962, 0xaddc30, 0xfde725};
  }
  if (map == ColourMap::inferno) {
    return {0x000004, 0x210c4a, 0x57106e, 0x8a226a, 0xbc3754,
            0xe45a31, 0xf98e09, 0xf9cb35, 0xfcffa4};
  }
  return {0x3b4cc0, 0x6282ea, 0x8db0fe, 0xb8d0f9, 0xdddddd, 0xf5c4ad, 0xf49a7b, 0xde604d, 0xb40426};
}

} // namespace

void draw_label(Canvas& canvas, const std::string& text, Point foot) {
  constexpr double size = 1.45;
  const auto advance = [](char c) { return size * (c == '.' ? 3.8 : 8.4); };
  double width = -2.4 * size;
  for (const char c : text) {
    width += advance(c);
  }
  foot.x = std::max(2.0, std::min(foot.x - 0.5 * width, canvas.width() - width - 2));
  for (const char c : text) {
    const auto glyph = glyphs().find(c);
    for (const Stroke& stroke : glyph == glyphs().end() ? std::vector<Stroke>{} : glyph->second) {
      const auto place = [&](std::size_t i) {
        return foot + size * Point{stroke[i].x, -stroke[i].y};
      };
      for (std::size_t i = 1; i < stroke.size(); ++i) {
        canvas.line(place(i - 1), place(i), 1.7, Ink::dark);
      }
    }
    foot.x += advance(c);
  }
}

std::vector<unsigned> colours_of(ColourMap map) {
  const auto anchors = anchors_of(map);
  std::vector<unsigned> colours(Canvas::colour_count);
  for (int i = 0; i < Canvas::colour_count; ++i) {
    const double place = (i + 0.5) / Canvas::colour_count * (anchors.size() - 1);
    const int below = int(place);
    for (const unsigned shift : {16U, 8U, 0U}) {
      const double channel = std::lerp(double(anchors[below] >> shift & 255U),
                                       double(anchors[below + 1] >> shift & 255U), place - below);
      colours[i] |= unsigned(std::lround(channel)) << shift;
    }
  }
  return colours;
}

void draw_colour_bar(Canvas& canvas, const Scale& scale) {
  const int length = std::min(canvas.width() - 80, 720);
  const int left = (canvas.width() - length) / 2;
  const int top = canvas.height() - colour_bar_height + 10;
  const int bottom = top + 18;
  for (int row = top; row < bottom; ++row) {
    for (int i = 0; i < length; ++i) {
      canvas.paint(row * canvas.width() + left + i, i * Canvas::colour_count / length);
    }
  }
  for (const Tick& tick : ticks(scale, 8)) {
    const double x = left + std::floor(scale.place(tick.value) * (length - 1)) + 0.5;
    canvas.line({x, bottom + 0.5}, {x, bottom + 5.0}, 1, Ink::dark);
    draw_label(canvas, tick.label, {x, bottom + 27.5});
  }
}

} // namespace thermovem::writers
