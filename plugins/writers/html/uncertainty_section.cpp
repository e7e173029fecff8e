#include "html/uncertainty_section.hpp"

#include "html/page.hpp"
#include "support/plot.hpp"

#include <fmt/format.h>

#include <cmath>
#include <vector>

namespace thermovem::writers {
namespace {

Row row_with_error(const std::string& label, double value, double error) {
  return {label, fmt::format("{:.7g}", value),
          std::isfinite(error) ? fmt::format("± {:.2g}", error) : "too few samples"};
}

std::string statistics_card(const std::string& name, const Uncertainty::Statistics& of) {
  std::vector rows{row_with_error("mean", of.mean, of.error),
                   row_with_error("standard deviation", of.deviation, of.deviation_error)};
  for (const Uncertainty::Quantile& quantile : of.quantiles) {
    rows.push_back(row_with_error(fmt::format("{:g}% quantile", 100 * quantile.probability),
                                  quantile.value, quantile.error));
  }
  for (const auto& [input, share] : of.shares) {
    rows.push_back({"variance from " + input + " alone", fmt::format("{:.1f}%", 100 * share), ""});
  }
  return card(name, table({"", "", "sampling error"}, rows) +
                        text_element("small",
                                     std::string("From ") +
                                         (of.method == "sobol" ? "Sobol points" : "a sparse grid") +
                                         "; the errors hold with a confidence of 99%."));
}

std::string histogram_card(const std::string& name, const Uncertainty::Statistics& of) {
  if (of.probabilities.size() < 2) {
    return card("", text_element("p", name + " has the same value in nearly all samples."));
  }
  Curve bars;
  for (std::size_t bin = 0; bin < of.probabilities.size(); ++bin) {
    const double height = 100 * of.probabilities[bin];
    bars.x.insert(bars.x.end(),
                  {of.edges[bin], of.edges[bin], of.edges[bin + 1], of.edges[bin + 1]});
    bars.y.insert(bars.y.end(), {0, height, height, 0});
  }
  return card("", to_svg(Plot{.title = "Histogram of " + name + ", in percent",
                              .x_label = name,
                              .curves = {bars}}));
}

} // namespace

std::string uncertainty_section(const Uncertainty& uncertainty) {
  std::string cards;
  for (const auto& [name, statistics] : uncertainty.statistics) {
    cards += statistics_card(name, statistics) + histogram_card(name, statistics);
  }
  std::string inputs;
  for (const auto& [name, words] : uncertainty.inputs) {
    inputs += text_element("p", fmt::format("{} is {}.", name, words));
  }
  return section("Statistics", cards + card("Random inputs", inputs, true));
}

} // namespace thermovem::writers
