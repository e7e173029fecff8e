#include "html/canvas.hpp"

#include <thermovem/error.hpp>

#include <png.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>

namespace thermovem::writers {

Canvas::Canvas(int width, int height, std::vector<unsigned> colours)
    : width_(width), height_(height), colours_(std::move(colours)),
      pixels_(std::size_t(width) * height, background * shades) {
  colours_.resize(colour_count + 1, 0xffffff);
}

void Canvas::stain(int pixel, Ink ink, double cover) {
  const int level = int(std::clamp(cover * levels + 0.5, 0.0, double(levels)));
  if (level > 0) {
    const int shade = pixels_[pixel] % shades;
    pixels_[pixel] += std::max(shade, ink == Ink::dark ? levels + level : level) - shade;
  }
}

/// Visits the pixels whose centres may lie within `reach` of the segment, with their distances.
template <class Visit> void Canvas::near(Point from, Point to, double reach, Visit visit) {
  const Point way = to - from;
  const double inverse_square = 1 / std::max(dot(way, way), 1e-12);
  const auto first = [&](double at) { return int(std::max(0.0, std::ceil(at - reach - 0.5))); };
  const auto last = [&](double at, int size) { return std::min(size - 1, int(at + reach - 0.5)); };
  const int last_row = last(std::max(from.y, to.y), height_);
  for (int row = first(std::min(from.y, to.y)); row <= last_row; ++row) {
    // The part of the segment that is within reach of this row.
    const auto x_at = [&](double y, double if_level) {
      return from.x + way.x * (way.y == 0 ? if_level : std::clamp((y - from.y) / way.y, 0.0, 1.0));
    };
    const double a = x_at(row + 0.5 - reach, 0);
    const double b = x_at(row + 0.5 + reach, 1);
    const int last_column = last(std::max(a, b), width_);
    for (int column = first(std::min(a, b)); column <= last_column; ++column) {
      const Point offset = Point{column + 0.5, row + 0.5} - from;
      const Point gap = offset - std::clamp(dot(offset, way) * inverse_square, 0.0, 1.0) * way;
      visit(row * width_ + column, std::sqrt(dot(gap, gap)));
    }
  }
}

void Canvas::line(Point from, Point to, double thickness, Ink ink) {
  const double reach = 0.5 * thickness + 0.5;
  near(from, to, reach, [&](int pixel, double distance) {
    stain(pixel, ink, std::min(thickness, reach - distance));
  });
}

void Canvas::band(Point from, Point to, double thickness, int colour) {
  near(from, to, 0.5 * thickness, [&](int pixel, double distance) {
    if (distance <= 0.5 * thickness) {
      paint(pixel, colour);
    }
  });
}

std::string Canvas::png() const {
  std::vector<std::uint8_t> palette;
  for (const unsigned colour : colours_) {
    for (int shade = 0; shade < shades; ++shade) {
      const bool is_dark = shade > levels;
      const unsigned ink = is_dark ? 0x1d2433 : 0xffffff;
      const double cover = 0.9 * (is_dark ? shade - levels : shade) / levels;
      for (const unsigned shift : {16U, 8U, 0U}) {
        palette.push_back(std::uint8_t(std::lround(
            std::lerp(double(colour >> shift & 255U), double(ink >> shift & 255U), cover))));
      }
    }
  }
  std::vector<std::uint8_t> lit(light_.empty() ? 0 : 3 * pixels_.size());
  for (std::size_t i = 0; i < lit.size(); ++i) {
    const float light = i / 3 < light_.size() ? light_[i / 3] : 1;
    lit[i] = std::uint8_t(light * float(palette[std::size_t{3} * pixels_[i / 3] + i % 3]));
  }
  png_image image{};
  image.version = PNG_IMAGE_VERSION;
  image.width = width_;
  image.height = height_;
  image.format = light_.empty() ? PNG_FORMAT_RGB_COLORMAP : PNG_FORMAT_RGB;
  image.flags = PNG_IMAGE_FLAG_FAST;
  image.colormap_entries = palette.size() / 3;
  png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(image);
  const auto file = std::make_unique_for_overwrite<char[]>(size);
  if (png_image_write_to_memory(&image, file.get(), &size, 0,
                                (light_.empty() ? pixels_ : lit).data(), 0, palette.data()) == 0) {
    throw SystemError(std::string("cannot encode a picture: ") + image.message);
  }
  return {file.get(), size};
}

} // namespace thermovem::writers
