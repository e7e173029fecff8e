// A picture of flat colours with smooth dark and light lines over them. That fits a palette of 256
// entries, which makes small files quickly.
#pragma once

#include <thermovem/mesh.hpp>

#include <algorithm>
#include <cstdint>
#include <utility>

namespace thermovem::writers {

enum class Ink { dark, light };

class Canvas {
public:
  /// Colours are numbered from 0; the last is the white background.
  static constexpr int colour_count = 27, background = colour_count;

  /// `colours` are 0xRRGGBB.
  Canvas(int width, int height, std::vector<unsigned> colours);

  [[nodiscard]] int width() const { return width_; }
  [[nodiscard]] int height() const { return height_; }

  void paint(int pixel, int colour) { pixels_[pixel] = std::uint8_t(colour * shades); }
  /// Paints the first pixels with `colour_of(value)`.
  template <class Function> void paint(std::span<const double> values, Function colour_of) {
    std::transform(values.begin(), values.end(), pixels_.begin(),
                   [&](double value) { return std::uint8_t(colour_of(value) * shades); });
  }
  /// `cover` runs from 0 to 1. Dark ink lies over light.
  void stain(int pixel, Ink ink, double cover);
  /// Positions are in pixels, from the top left corner of the picture.
  void line(Point from, Point to, double thickness, Ink ink);
  void band(Point from, Point to, double thickness, int colour);

  /// Multiplies the colours of the first pixels by these factors. The file then has no palette.
  void set_light(std::vector<float> light) { light_ = std::move(light); }

  [[nodiscard]] std::string png() const;

private:
  static constexpr int levels = 4;              ///< Of each ink.
  static constexpr int shades = 2 * levels + 1; ///< Of a colour: plain, lighter, darker.

  template <class Visit> void near(Point from, Point to, double reach, Visit visit);

  int width_, height_;
  std::vector<unsigned> colours_;
  std::vector<std::uint8_t> pixels_;
  std::vector<float> light_;
};

} // namespace thermovem::writers
