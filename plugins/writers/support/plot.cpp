#include "support/plot.hpp"

#include "support/markup.hpp"
#include "support/ticks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace thermovem::writers {
namespace {

constexpr int width = 560, height = 360;
constexpr int right = width - 22, top = 38, bottom = height - 46;
constexpr double letter_width = 7.2;

bool can_show(double value, bool logarithmic) {
  return std::isfinite(value) && (!logarithmic || value > 0);
}

bool can_show(const Plot& plot, const Curve& curve, std::size_t i) {
  return can_show(curve.x[i], plot.log_x) && can_show(curve.y[i], plot.log_y);
}

/// Holds the curves' values, with a margin that is a fraction of their range.
Scale fit(const Plot& plot, std::vector<double> Curve::*axis, bool logarithmic, double margin) {
  double low = HUGE_VAL, high = -HUGE_VAL;
  for (const Curve& curve : plot.curves) {
    for (std::size_t i = 0; i < curve.x.size(); ++i) {
      if (can_show(plot, curve, i)) {
        low = std::min(low, (curve.*axis)[i]);
        high = std::max(high, (curve.*axis)[i]);
      }
    }
  }
  if (low > high) {
    return {1, 10, logarithmic};
  }
  if (high - low <= 1e-11 * std::abs(high)) { // Round-off is not worth magnifying.
    const double room = high == 0 ? 1 : 0.1 * std::abs(high);
    return {low - room, high + room, logarithmic};
  }
  if (logarithmic) {
    const double room = std::exp(margin * (std::log(high) - std::log(low)));
    return {low / room, high * room, true};
  }
  return {low - margin * (high - low), high + margin * (high - low), false};
}

/// Of each run of points that falls in one column of the plot: the lowest and the highest.
std::vector<std::size_t> worth_drawing(const Curve& curve) {
  const std::size_t run = curve.y.size() / 1200 + 1;
  std::vector<std::size_t> kept;
  for (std::size_t start = 0; start < curve.y.size(); start += run) {
    const auto first = curve.y.begin();
    const auto [low, high] =
        std::minmax_element(first + start, first + std::min(start + run, curve.y.size()));
    kept.push_back(std::min(low, high) - first);
    if (low != high) {
      kept.push_back(std::max(low, high) - first);
    }
  }
  return kept;
}

struct Frame {
  Scale across, up;
  double left;

  [[nodiscard]] double x(double value) const { return left + across.place(value) * (right - left); }
  [[nodiscard]] double y(double value) const { return bottom - up.place(value) * (bottom - top); }
};

std::string text_at(double x, double y, const char* anchor, const std::string& text,
                    const std::string& style = "") {
  return fmt::format(R"(<text x="{:.1f}" y="{:.1f}" text-anchor="{}" {}>{}</text>)", x, y, anchor,
                     style, escaped(text));
}

std::string axes(const Frame& frame, const std::vector<Tick>& y_ticks) {
  std::string grid, labels;
  for (const Tick& tick : ticks(frame.across, 8)) {
    grid += fmt::format("M{:.1f} {}V{}", frame.x(tick.value), top, bottom);
    labels += text_at(frame.x(tick.value), bottom + 17, "middle", tick.label);
  }
  for (const Tick& tick : y_ticks) {
    grid += fmt::format("M{:.1f} {:.1f}H{}", frame.left, frame.y(tick.value), right);
    labels += text_at(frame.left - 7, frame.y(tick.value) + 4, "end", tick.label);
  }
  return fmt::format(R"(<path d="{}" stroke="#e6e9ee"/>)"
                     R"(<path d="M{:.1f} {}V{}H{}" fill="none" stroke="#98a2b3"/>{})",
                     grid, frame.left, top, bottom, right, labels);
}

std::string line_of(const Plot& plot, const Curve& curve, const Frame& frame, unsigned colour) {
  std::string path, dots;
  bool joined = false;
  for (const std::size_t i : worth_drawing(curve)) {
    const bool shown = can_show(plot, curve, i);
    if (shown) {
      const std::string at = fmt::format("{:.1f} {:.1f}", frame.x(curve.x[i]), frame.y(curve.y[i]));
      path.append(joined ? "L" : "M").append(at);
      if ((plot.markers && curve.x.size() <= 100) || curve.x.size() == 1) {
        dots.append("M").append(at).append("h0");
      }
    }
    joined = shown;
  }
  return fmt::format(R"(<g fill="none" stroke="#{:06x}" stroke-linejoin="round" )"
                     R"(stroke-linecap="round"><path d="{}" stroke-width="1.8"/>)"
                     R"(<path d="{}" stroke-width="6.5"/></g>)",
                     colour, path, dots);
}

unsigned colour_of(std::size_t curve) { return distinct_colours[curve % distinct_colours.size()]; }

/// The names in their curves' colours, right-aligned above the plot.
std::string legend(const Plot& plot) {
  std::string spans;
  double length = 0;
  for (std::size_t i = 0; i < plot.curves.size(); ++i) {
    if (const std::string& name = plot.curves[i].name; !name.empty()) {
      spans += fmt::format(R"(<tspan dx="10" fill="#{:06x}">&#9679; {}</tspan>)", colour_of(i),
                           escaped(name));
      length += 24 + letter_width * double(name.size());
    }
  }
  const double room = right - 30 - 1.2 * letter_width * double(plot.title.size());
  return fmt::format(R"(<text x="{}" y="22" text-anchor="end" font-size="{:.1f}">{}</text>)", right,
                     12 * std::clamp(room / std::max(length, 1.0), 0.6, 1.0), spans);
}

std::string contents(const Plot& plot) {
  Frame frame{fit(plot, &Curve::x, plot.log_x, plot.markers ? 0.04 : 0),
              fit(plot, &Curve::y, plot.log_y, 0.05), 48};
  const auto y_ticks = ticks(frame.up, 8);
  for (const Tick& tick : y_ticks) {
    frame.left = std::max(frame.left, 16 + letter_width * double(tick.label.size()));
  }
  std::string svg =
      axes(frame, y_ticks) + legend(plot) +
      text_at(12, 22, "start", plot.title, R"(font-size="14" font-weight="600" fill="#1d2939")") +
      text_at(0.5 * (frame.left + right), height - 9, "middle", plot.x_label);
  for (std::size_t i = 0; i < plot.curves.size(); ++i) {
    svg += line_of(plot, plot.curves[i], frame, colour_of(i));
  }
  return svg;
}

std::string document(std::size_t columns, std::size_t rows, const std::string& body) {
  return fmt::format(R"(<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {} {}" role="img" )"
                     R"(font-family="system-ui,sans-serif" font-size="12" fill="#475467">)"
                     R"(<rect width="100%" height="100%" fill="#fff"/>{}</svg>)"
                     "\n",
                     columns * width, rows * height, body);
}

} // namespace

std::string to_svg(const Plot& plot) { return document(1, 1, contents(plot)); }

std::string to_svg(const std::vector<Plot>& plots) {
  std::string body;
  for (std::size_t i = 0; i < plots.size(); ++i) {
    body += fmt::format("<g transform=\"translate({} {})\">{}</g>\n", i % 2 * width, i / 2 * height,
                        contents(plots[i]));
  }
  return document(plots.size() > 1 ? 2 : 1, (plots.size() + 1) / 2, body);
}

} // namespace thermovem::writers
