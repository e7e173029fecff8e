// Line plots as SVG.
#pragma once

#include <array>
#include <string>
#include <vector>

namespace thermovem::writers {

/// Colours that stay apart for colour-blind readers, as 0xRRGGBB (after Okabe and Ito).
inline constexpr std::array<unsigned, 8> distinct_colours{0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7,
                                                          0xe69f00, 0x56b4e9, 0x7b3294, 0x8c6d31};

struct Curve {
  std::string name;
  std::vector<double> x, y; ///< A point that cannot be drawn leaves a gap.
};

struct Plot {
  std::string title, x_label;
  std::vector<Curve> curves;
  bool log_x = false, log_y = false;
  bool markers = false;
};

/// An <svg> element whose size does not grow with the number of points.
std::string to_svg(const Plot& plot);
/// A document with the plots two abreast.
std::string to_svg(const std::vector<Plot>& plots);

} // namespace thermovem::writers
