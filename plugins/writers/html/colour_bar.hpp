// Colour maps, and the bar that explains one.
#pragma once

#include "html/canvas.hpp"
#include "support/ticks.hpp"

namespace thermovem::writers {

enum class ColourMap {
  viridis,  ///< Lightness rises evenly.
  inferno,  ///< The same, in warm colours.
  diverging ///< Blue and red on either side of a light middle.
};

/// Canvas::colour_count colours, from low to high.
std::vector<unsigned> colours_of(ColourMap map);

/// A number, or x, y or z. `foot` is the middle of its base line.
void draw_label(Canvas& canvas, const std::string& text, Point foot);

/// The rows at the foot of a canvas that the bar takes.
inline constexpr int colour_bar_height = 66;
void draw_colour_bar(Canvas& canvas, const Scale& scale);

} // namespace thermovem::writers
