#include "app/uncertainty/table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace thermovem::app {
namespace {

/// With the digits that the error leaves, and one more.
std::string with_error(double value, double error) {
  if (!std::isfinite(error)) {
    return fmt::format("{:.3g} (too few samples lie beyond it)", value);
  }
  const double digits = error > 0 && value != 0 ? std::log10(std::abs(value) / error) + 2.5 : 8;
  return fmt::format("{:.{}g} +- {:.2g}", value, static_cast<int>(std::clamp(digits, 2.0, 12.0)),
                     error);
}

} // namespace

std::string statistics_table(const Uncertainty& uncertainty) {
  std::string text = fmt::format("\nStatistics of {} samples", uncertainty.samples);
  if (uncertainty.failed > 0) {
    text += fmt::format(", of which {} failed", uncertainty.failed);
  }
  text += ", with sampling errors at 99% confidence\n";
  const auto add_line = [&](const std::string& label, const std::string& entry) {
    text += fmt::format("    {:<16}{}\n", label, entry);
  };
  for (const auto& [name, of] : uncertainty.statistics) {
    text += fmt::format("  {}, from {}\n", name,
                        of.method == "sobol" ? "Sobol points" : "the sparse grid");
    add_line("mean", with_error(of.mean, of.error));
    add_line("deviation", with_error(of.deviation, of.deviation_error));
    for (const Uncertainty::Quantile& quantile : of.quantiles) {
      add_line(fmt::format("{:g}% quantile", 100 * quantile.probability),
               with_error(quantile.value, quantile.error));
    }
    std::string shares;
    for (const auto& [input, share] : of.shares) {
      shares += fmt::format("{}{} {:.1f}%", shares.empty() ? "" : ", ", input, 100 * share);
    }
    if (of.shares.size() > 1) {
      add_line("shares", shares);
    }
  }
  return text;
}

} // namespace thermovem::app
