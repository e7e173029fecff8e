#include "html/pictures.hpp"

#include "html/colour_bar.hpp"
#include "html/raster.hpp"
#include "html/streamlines.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace thermovem::writers {
namespace {

bool is_stream_function(const OutputField& field) {
  return field.name.starts_with("stream_function");
}

/// Whether an equation transports the scalar, as it does the temperature. The solution has a range
/// for those, and may have one for the pressure, which follows its velocity.
bool is_scalar_unknown(const Solution& solution, const std::string& name) {
  const auto fields = solution.fields();
  const auto field = std::ranges::find(fields, name, &OutputField::name);
  return (field == fields.begin() || std::prev(field)->formulas.size() == 1) &&
         std::ranges::any_of(solution.summary().ranges,
                             [&](const auto& range) { return range.first == name; });
}

/// A vector is shown by its length.
std::string formula_to_show(const OutputField& field) {
  return field.formulas.size() == 1
             ? field.formulas[0]
             : fmt::format("sqrt(({})^2 + ({})^2)", field.formulas[0], field.formulas[1]);
}

Scale range_of(const std::vector<double>& pixels) {
  Scale range{HUGE_VAL, -HUGE_VAL};
  for (const double value : pixels) {
    range.low = std::min(range.low, value > -HUGE_VAL ? value : HUGE_VAL);
    range.high = std::max(range.high, value);
  }
  return range;
}

/// A singular corner would take the whole scale, so it is cut to what all but a hundredth of the
/// pixels show, if that is less than half of it.
Scale without_spikes(const std::vector<double>& pixels, Scale range) {
  std::vector<double> some;
  for (std::size_t i = 0; i < pixels.size(); i += 37) {
    if (std::isfinite(pixels[i])) {
      some.push_back(pixels[i]);
    }
  }
  if (some.empty()) {
    return range;
  }
  const auto ranked = [&](std::size_t rank) {
    std::nth_element(some.begin(), some.begin() + std::ptrdiff_t(rank), some.end());
    return some[rank];
  };
  const Scale most{ranked(some.size() / 200), ranked(some.size() - 1 - some.size() / 200)};
  const double share = (most.high - most.low) / (range.high - range.low);
  return share > 1e-6 && share < 0.5 ? most : range;
}

struct Style {
  Scale scale;
  ColourMap map = ColourMap::viridis;
  std::string remark;
};

Style style_for(const std::vector<double>& pixels, Scale range, bool is_vector, bool is_unknown) {
  if (is_vector || is_unknown) {
    return {range, is_vector ? ColourMap::viridis : ColourMap::inferno, ""};
  }
  const Scale scale = without_spikes(pixels, range);
  if (range.low > 0 && scale.high > 50 * scale.low) {
    return {{range.low, range.high, true}, ColourMap::viridis, "; logarithmic colours"};
  }
  const char* remark = scale.high - scale.low < range.high - range.low ? "; colours clipped" : "";
  if (const double reach = std::max(-scale.low, scale.high);
      std::min(-scale.low, scale.high) > 0.15 * reach) {
    return {{-reach, reach}, ColourMap::diverging, remark};
  }
  return {scale, ColourMap::viridis, remark};
}

Canvas coloured(const std::vector<double>& pixels, const View& view, const Style& style) {
  Canvas canvas(view.width(), view.height() + colour_bar_height, colours_of(style.map));
  constexpr int count = Canvas::colour_count;
  const Scale& scale = style.scale;
  const double factor = count / (scale.high - scale.low);
  for (int pixel = 0; pixel < int(pixels.size()); ++pixel) {
    if (const double value = pixels[pixel]; value > -HUGE_VAL) {
      const double place =
          scale.logarithmic ? count * scale.place(value) : (value - scale.low) * factor;
      canvas.paint(pixel, int(std::clamp(place, 0.0, count - 1.0)));
    }
  }
  draw_colour_bar(canvas, scale);
  return canvas;
}

class Painter {
public:
  Painter(const Solution& solution, const View& view) : solution_(solution), view_(view) {}

  void set_stream_function(const std::vector<double>& pixels) {
    streamlines_.emplace(pixels, view_.width());
  }

  [[nodiscard]] Picture paint(const OutputField& field, const std::vector<double>& pixels) const {
    const bool is_vector = field.formulas.size() > 1;
    Picture picture;
    picture.name = field.name;
    picture.title = is_vector ? fmt::format("|{}|", field.name) : field.name;
    const Scale range = range_of(pixels);
    const double size = std::max(std::abs(range.low), std::abs(range.high));
    if (range.low > range.high || !std::isnormal(range.high - range.low) ||
        range.high - range.low <= 1e-11 * size) {
      picture.caption = range.low > range.high ? "has no finite value"
                                               : fmt::format("is {:.10g} everywhere", range.high);
      return picture;
    }
    const bool is_unknown = is_scalar_unknown(solution_, field.name);
    const Style style = style_for(pixels, range, is_vector, is_unknown);
    Canvas canvas = coloured(pixels, view_, style);
    const int digits = 3 + std::max(0, int(std::log10(size / (range.high - range.low))));
    picture.caption = fmt::format("about {:.{}g} to {:.{}g}{}", range.low, digits, range.high,
                                  digits, style.remark);
    if ((is_vector || is_unknown) && streamlines_ && !streamlines_->empty()) {
      streamlines_->draw(canvas, Ink::light);
      picture.caption += "; with streamlines";
    }
    draw_outline(canvas, view_, solution_.mesh());
    picture.caption += view_.is_stretched() ? "; not to scale" : "";
    picture.wide = view_.width() > 2 * view_.height();
    picture.png = canvas.png();
    return picture;
  }

private:
  const Solution& solution_;
  const View& view_;
  std::optional<Streamlines> streamlines_;
};

} // namespace

std::vector<Picture> field_pictures(const Solution& solution) {
  // The stream function is needed first, and is shown only by its contours.
  auto fields = solution.fields();
  std::stable_partition(fields.begin(), fields.end(), is_stream_function);
  std::vector<std::string> formulas(fields.size());
  std::transform(fields.begin(), fields.end(), formulas.begin(), formula_to_show);

  const View view(solution.mesh());
  const Raster raster(solution, view, formulas);
  Painter painter(solution, view);
  std::vector<Picture> pictures;
  std::vector<double> pixels;
  for (std::size_t f = 0; f < fields.size(); ++f) {
    raster.fill(f, pixels);
    solution.team().together([&] {
      if (solution.team().rank() != 0) {
        return;
      }
      if (f == 0 && is_stream_function(fields[f])) {
        painter.set_stream_function(pixels);
      } else {
        pictures.push_back(painter.paint(fields[f], pixels));
      }
    });
  }
  return pictures;
}

} // namespace thermovem::writers
