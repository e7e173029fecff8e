#include "html/accuracy_section.hpp"

#include "html/page.hpp"
#include "support/plot.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace thermovem::writers {
namespace {

/// NaN if there is none.
double figure_named(const Named<double>& figures, const std::string& name) {
  const auto found = std::ranges::find(figures, name, &Named<double>::value_type::first);
  return found == figures.end() ? NAN : found->second;
}

std::string rounds_card(const Accuracy& accuracy) {
  if (accuracy.rounds.empty() || !accuracy.tolerance) {
    return "";
  }
  Plot plot{.title = "Estimated relative error",
            .x_label = "unknowns",
            .curves = {},
            .log_x = true,
            .log_y = true,
            .markers = true};
  std::vector<double> unknowns;
  std::vector<Row> rows;
  for (const Accuracy::Round& round : accuracy.rounds) {
    unknowns.push_back(double(round.unknowns));
    rows.push_back({std::to_string(rows.size() + 1), std::to_string(round.cells),
                    std::to_string(round.order), std::to_string(round.unknowns)});
  }
  for (const std::string& target : accuracy.targets) {
    Curve& curve = plot.curves.emplace_back(Curve{target, unknowns, {}});
    for (const Accuracy::Round& round : accuracy.rounds) {
      curve.y.push_back(figure_named(round.estimates, target) /
                        std::abs(figure_named(round.values, target)));
    }
  }
  plot.curves.push_back({"tolerance",
                         {unknowns.front(), unknowns.back()},
                         {*accuracy.tolerance, *accuracy.tolerance}});
  return card("", to_svg(plot)) +
         card(fmt::format("The tolerance of {:g} was {}reached", *accuracy.tolerance,
                          accuracy.reached ? "" : "not "),
              table({"round", "cells", "order", "unknowns"}, rows));
}

std::string sensitivities_card(const Accuracy& accuracy) {
  if (accuracy.sensitivities.empty()) {
    return "";
  }
  const Named<double>& parameters = accuracy.sensitivities.front().second;
  Row heading{""};
  for (const auto& parameter : parameters) {
    heading.push_back("by " + parameter.first);
  }
  std::vector<Row> rows;
  for (const auto& [quantity, derivatives] : accuracy.sensitivities) {
    Row& row = rows.emplace_back(Row{quantity});
    for (const auto& parameter : parameters) {
      const double value = figure_named(derivatives, parameter.first);
      row.push_back(std::isfinite(value) ? fmt::format("{:.6g}", value) : "undefined");
    }
  }
  return card("The derivative of each quantity by each parameter", table(heading, rows),
              parameters.size() > 3);
}

} // namespace

std::string estimate_beside(const Accuracy& accuracy, const std::string& quantity) {
  const double estimate = figure_named(accuracy.estimates, quantity);
  if (std::isnan(estimate)) {
    return "";
  }
  return text_element("small", std::isinf(estimate) ? " no limit to its error"
                                                    : fmt::format(" ± {:.2g}", estimate));
}

std::string accuracy_section(const Accuracy& accuracy) {
  return section("Accuracy", rounds_card(accuracy)) +
         section("Sensitivities", sensitivities_card(accuracy));
}

} // namespace thermovem::writers
