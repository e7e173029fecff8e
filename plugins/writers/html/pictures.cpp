#include "html/pictures.hpp"

#include "html/arrows.hpp"
#include "html/colour_bar.hpp"
#include "html/raster.hpp"
#include "html/streamlines.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>

namespace thermovem::writers {
namespace {

bool is_stream_function(const OutputField& field) {
  return field.name.starts_with("stream_function");
}

/// The nodal range of a scalar that an equation transports, such as the temperature.
std::optional<Scale> range_of_unknown(const Summary& summary, const std::string& name) {
  for (const auto& [field, range] : summary.ranges) {
    if (field == name) {
      return Scale{range[0], range[1]};
    }
  }
  return std::nullopt;
}

/// A vector is shown by its length.
std::string formula_to_show(const OutputField& field) {
  std::string squares;
  for (const std::string& component : field.formulas) {
    squares += fmt::format("{}({})^2", squares.empty() ? "" : " + ", component);
  }
  return field.formulas.size() == 1 ? field.formulas[0] : "sqrt(" + squares + ")";
}

/// Whether an equation gives the field, and it is not a pressure. In 3D the vorticity is a vector
/// too.
bool is_transported(const Summary& summary, const OutputField& field) {
  return field.formulas.size() == 2 || range_of_unknown(summary, field.name) ||
         (field.formulas.size() == 3 && range_of_unknown(summary, field.name + "_x"));
}

/// Beyond the last field if there is no flow.
std::size_t place_of_velocity(const Solution& solution, const std::vector<OutputField>& fields) {
  return std::ranges::find_if(fields,
                              [&](const OutputField& field) {
                                return field.formulas.size() == 3 &&
                                       is_transported(solution.summary(), field);
                              }) -
         fields.begin();
}

/// The component of a vector along a direction.
std::string formula_along(const OutputField& vector, Position way) {
  return fmt::format("({})*({}) + ({})*({}) + ({})*({})", vector.formulas[0], way.x,
                     vector.formulas[1], way.y, vector.formulas[2], way.z);
}

std::vector<OutputField> fields_to_show(const Solution& solution) {
  auto fields = solution.fields();
  const std::vector<std::string> at_rest = solution.fields_at_rest();
  for (OutputField& field : fields) {
    if (std::ranges::count(at_rest, field.name) > 0) {
      field.formulas.assign(field.formulas.size(), "0"); // Round-off would look like rolls.
    }
  }
  return fields;
}

/// An even sample of the values, sorted.
std::vector<double> some_of(const std::vector<double>& pixels) {
  std::vector<double> some;
  for (std::size_t i = 0; i < pixels.size(); i += 211) {
    if (std::isfinite(pixels[i])) {
      some.push_back(pixels[i]);
    }
  }
  std::sort(some.begin(), some.end());
  return some;
}

struct Style {
  Scale scale;
  ColourMap map = ColourMap::viridis;
  std::string remark;
};

/// For pressures, derivatives and coefficients, whose peaks at corners and walls would take the
/// whole scale.
Style derived_style(const std::vector<double>& pixels, Scale range) {
  const auto some = some_of(pixels);
  if (some.empty()) {
    return {range, ColourMap::viridis, ""};
  }
  const std::size_t tail = some.size() / 60;
  const Scale most{some[tail], some[some.size() - 1 - tail]};
  if (range.low > 0 && most.high > 50 * most.low && most.high > 8 * some[some.size() / 2]) {
    return {{std::max(range.low, 0.2 * most.low), range.high, true},
            ColourMap::viridis,
            "; logarithmic colours"};
  }
  const double share = (most.high - most.low) / (range.high - range.low);
  const bool clips = share > 1e-6 && share < 0.6;
  const Scale scale = clips ? most : range;
  const char* remark = clips ? "; colours clipped" : "";
  if (const double reach = std::max(-scale.low, scale.high);
      std::min(-scale.low, scale.high) > 0.15 * reach) {
    return {{-reach, reach}, ColourMap::diverging, remark};
  }
  return {scale, ColourMap::viridis, remark};
}

Canvas coloured(const std::vector<double>& pixels, const View& view, const Style& style) {
  Canvas canvas(view.width(), view.height() + colour_bar_height, colours_of(style.map));
  const auto paint = [&](auto stretched) {
    const double low = stretched(style.scale.low);
    const double factor = Canvas::colour_count / (stretched(style.scale.high) - low);
    canvas.paint(pixels, [=](double value) {
      const double place = std::max(0.0, (stretched(value) - low) * factor);
      const double last = Canvas::colour_count - 1;
      return int(value > -HUGE_VAL ? std::min(place, last) : Canvas::background);
    });
  };
  if (style.scale.logarithmic) {
    paint([](double value) { return value > 0 ? std::log(value) : 0; });
  } else {
    paint([](double value) { return value; });
  }
  draw_colour_bar(canvas, style.scale);
  return canvas;
}

class Painter {
public:
  using Drawing = std::function<void(Canvas&)>;

  /// `finish` is drawn over every picture. `is_part` says that they show only some of the mesh.
  Painter(const Summary& summary, const View& view, Drawing finish, bool is_part = false)
      : summary_(summary), view_(view), finish_(std::move(finish)), is_part_(is_part) {}

  /// `flow` is Streamlines or Arrows, which are drawn over the fields that the flow carries.
  template <class Flow> void set_flow(Flow flow, const char* name) {
    if (!flow.empty()) {
      flow_ = [flow = std::move(flow)](Canvas& canvas) { flow.draw(canvas, Ink::light); };
      flow_name_ = name;
    }
  }

  [[nodiscard]] Picture paint(const OutputField& field, const std::vector<double>& pixels,
                              Scale range) const {
    const bool is_vector = field.formulas.size() > 1;
    Picture picture;
    picture.name = field.name;
    picture.title = is_vector ? fmt::format("|{}|", field.name) : field.name;
    const auto nodal = range_of_unknown(summary_, field.name);
    range = is_part_ ? range : nodal.value_or(range);
    range.low =
        is_vector && range.low < 0.02 * range.high ? 0 : range.low; // No pixel is on a wall.
    const double size = std::max(std::abs(range.low), std::abs(range.high));
    if (range.low > range.high || !std::isnormal(range.high - range.low) ||
        range.high - range.low <= 1e-11 * size) {
      picture.caption = range.low > range.high ? "has no finite value"
                                               : fmt::format("is {:.10g} {}", range.high,
                                                             is_part_ ? "here" : "everywhere");
      return picture;
    }
    const bool is_unknown = is_transported(summary_, field);
    const Style style = is_unknown ? Style{nodal && nodal->high > nodal->low ? *nodal : range,
                                           is_vector ? ColourMap::viridis : ColourMap::inferno, ""}
                                   : derived_style(pixels, range);
    Canvas canvas = coloured(pixels, view_, style);
    const int digits = 3 + std::max(0, int(std::log10(size / (range.high - range.low))));
    picture.caption = fmt::format("about {:.{}g} to {:.{}g}{}", range.low, digits, range.high,
                                  digits, style.remark);
    if (is_unknown && flow_) {
      flow_(canvas);
      picture.caption += "; with " + flow_name_;
    }
    finish_(canvas);
    picture.caption += view_.is_stretched() ? "; not to scale" : "";
    picture.wide = view_.width() > 2 * view_.height();
    picture.png = canvas.png();
    return picture;
  }

private:
  const Summary& summary_;
  const View& view_;
  Drawing finish_, flow_;
  std::string flow_name_;
  bool is_part_;
};

/// A law and the coefficient that it gives would look the same.
void add_unless_repeated(std::vector<Picture>& pictures, Picture picture) {
  for (const Picture& earlier : pictures) {
    if (!picture.png.empty() && picture.png == earlier.png) {
      picture.caption = "looks like " + earlier.title;
      picture.png.clear();
    }
  }
  pictures.push_back(std::move(picture));
}

/// A field that stays below this share of its largest value in any scene is zero in this one but
/// for the solver's tolerance, as on a plane of symmetry.
constexpr double least_shown = 1e-7;

/// A scene's raster has the fields, and then the velocity to the right and upwards.
std::vector<Picture> scene_pictures(const Solution& solution,
                                    const std::vector<OutputField>& fields,
                                    std::span<const double> sizes, const Scene& scene,
                                    const Raster& raster) {
  Painter painter(
      solution.summary(), scene.view(), [&](Canvas& canvas) { scene.finish(canvas); }, true);
  std::vector<double> pixels;
  if (const std::size_t velocity = place_of_velocity(solution, fields);
      scene.is_slice() && velocity < fields.size()) {
    std::vector<double> upwards;
    raster.fill(fields.size(), pixels);
    raster.fill(fields.size() + 1, upwards);
    // Across a plane of symmetry, the error of the discretisation would look like eddies.
    painter.set_flow(Arrows(pixels, upwards, scene.view().width(), 1e-3 * sizes[velocity]),
                     "the flow in this plane");
  }
  std::vector<Picture> pictures;
  for (std::size_t f = 0; f < fields.size(); ++f) {
    Scale range = raster.fill(f, pixels);
    if (range.low <= range.high && std::max(-range.low, range.high) < least_shown * sizes[f]) {
      range = {0, 0};
    } else if (range.low <= range.high && range.high - range.low < 1e-11 * sizes[f]) {
      range.low = range.high;
    }
    solution.team().together([&] {
      if (solution.team().rank() == 0) {
        add_unless_repeated(pictures, painter.paint(fields[f], pixels, range));
        pictures.back().name = scene.name + "/" + fields[f].name;
      }
    });
  }
  return pictures;
}

} // namespace

std::vector<std::vector<Picture>> field_pictures(const AnySolution& solution,
                                                 std::span<const Scene> scenes) {
  const std::vector<OutputField> fields = fields_to_show(solution);
  const std::size_t velocity = place_of_velocity(solution, fields);
  std::vector<Raster> rasters;
  std::vector<double> sizes(fields.size());
  for (const Scene& scene : scenes) {
    std::vector<std::string> formulas(fields.size());
    std::ranges::transform(fields, formulas.begin(), formula_to_show);
    if (scene.is_slice() && velocity < fields.size()) {
      formulas.push_back(formula_along(fields[velocity], scene.camera().right));
      formulas.push_back(formula_along(fields[velocity], scene.camera().up));
    }
    rasters.push_back(scene.raster(solution, formulas));
    for (std::size_t f = 0; f < fields.size(); ++f) {
      sizes[f] = std::max(sizes[f], rasters.back().largest(f));
    }
  }
  solution.team().max(sizes);
  std::vector<std::vector<Picture>> pictures;
  pictures.reserve(scenes.size());
  for (std::size_t i = 0; i < scenes.size(); ++i) {
    pictures.push_back(scene_pictures(solution, fields, sizes, scenes[i], rasters[i]));
  }
  return pictures;
}

std::vector<Picture> field_pictures(const Solution& solution) {
  // The stream function is needed first, and is shown only by its contours.
  auto fields = fields_to_show(solution);
  std::stable_partition(fields.begin(), fields.end(), is_stream_function);
  std::vector<std::string> formulas(fields.size());
  std::transform(fields.begin(), fields.end(), formulas.begin(), formula_to_show);

  const View view(solution);
  const Raster raster(solution, view, formulas);
  const Borders borders = borders_of(view, solution);
  Painter painter(solution.summary(), view, [&](Canvas& canvas) { draw_borders(canvas, borders); });
  std::vector<Picture> pictures;
  std::vector<double> pixels;
  for (std::size_t f = 0; f < fields.size(); ++f) {
    const Scale range = raster.fill(f, pixels);
    solution.team().together([&] {
      if (solution.team().rank() != 0) {
        return;
      }
      if (f == 0 && is_stream_function(fields[f])) {
        painter.set_flow(Streamlines(pixels, range, view.width()), "streamlines");
      } else {
        add_unless_repeated(pictures, painter.paint(fields[f], pixels, range));
      }
    });
  }
  return pictures;
}

} // namespace thermovem::writers
