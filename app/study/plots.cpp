#include "app/study/tables.hpp"
#include "support/plot.hpp"

#include <algorithm>
#include <charconv>

namespace thermovem::app {
namespace {

/// The swept value, if it is a number.
double swept_value(const Outcome& run) {
  const std::string& text = run.choices.back().second;
  double value = NAN;
  const char* end = text.data() + text.size();
  return std::from_chars(text.data(), end, value).ptr == end ? value : NAN;
}

double abscissa(const Outcome& run, Refinement refinement) {
  if (refinement == Refinement::none) {
    return swept_value(run);
  }
  return refinement == Refinement::order ? run.order : run.size(refinement);
}

/// The values that tell a series from the others, without their keys.
std::string short_name(const Series& series, Refinement refinement) {
  const auto& choices = series.runs.front().choices;
  std::string name;
  for (std::size_t i = 0; i + (refinement == Refinement::none ? 1 : 0) < choices.size(); ++i) {
    name.append(i == 0 ? "" : ", ").append(choices[i].second);
  }
  return name;
}

writers::Plot plot_of(const std::vector<Series>& all, Refinement refinement,
                      Named<double> Outcome::*member, const std::string& name) {
  const bool is_error = member == &Outcome::errors;
  writers::Plot plot{.title = is_error ? "Error " + name : name,
                     .x_label = "h",
                     .curves = {},
                     .log_x = refinement != Refinement::order,
                     .log_y = is_error,
                     .markers = true};
  for (const Series& series : all) {
    writers::Curve& curve = plot.curves.emplace_back();
    curve.name = short_name(series, refinement);
    for (const Outcome& run : series.runs) {
      curve.x.push_back(abscissa(run, refinement));
      curve.y.push_back(value_of(run.*member, name));
    }
  }
  if (refinement == Refinement::none) {
    std::vector<double>& x = plot.curves.front().x;
    const auto [low, high] = std::minmax_element(x.begin(), x.end());
    plot.x_label = all.front().runs.front().choices.back().first;
    plot.log_x = *low > 0 && *high > 30 * *low;
  } else if (refinement != Refinement::mesh) {
    plot.x_label = refinement == Refinement::order ? "order" : "time step";
  }
  return plot;
}

} // namespace

std::string study_svg(const std::vector<Series>& all, Refinement refinement) {
  std::vector<writers::Plot> plots;
  if (std::isnan(abscissa(all.front().runs.front(), refinement))) {
    return "";
  }
  for (const auto member : {&Outcome::errors, &Outcome::quantities}) {
    for (const std::string& name : names_in(all.front().runs, member)) {
      plots.push_back(plot_of(all, refinement, member, name));
    }
  }
  return plots.empty() ? "" : writers::to_svg(plots);
}

} // namespace thermovem::app
