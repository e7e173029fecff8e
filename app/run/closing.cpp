#include "app/run/closing.hpp"

#include <thermovem/accuracy.hpp>
#include <thermovem/solid_solution.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace thermovem::app {
namespace {

std::string counted(int count, const char* noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

/// "a 1, b 2".
template <class T> std::string listed(const Named<T>& entries, const char* format) {
  std::string text;
  for (const auto& [name, value] : entries) {
    text += (text.empty() ? "" : ", ") + name + " " + fmt::format(fmt::runtime(format), value);
  }
  return text;
}

/// `estimates` are those of the components, if there are any.
std::string quantity_text(const std::vector<double>& components,
                          std::span<const Named<double>::value_type> estimates) {
  std::string text;
  for (std::size_t c = 0; c < components.size(); ++c) {
    text += fmt::format("{}{:.10g}", text.empty() ? "" : ", ", components[c]);
    if (!estimates.empty()) {
      text += std::isfinite(estimates[c].second) ? fmt::format(" +- {:.2g}", estimates[c].second)
                                                 : " (no estimate)";
    }
  }
  return components.size() == 1 ? text : "[" + text + "]";
}

} // namespace

std::string closing_summary(const Solution& solution, const Named<Named<double>>& statistics) {
  const Summary& summary = solution.summary();
  std::string text = summary.time ? fmt::format("\nReached t = {:g} in {}", summary.time->time,
                                                counted(summary.time->number, "step"))
                                  : "\nConverged in " + counted(summary.iterations, "iteration");
  text += fmt::format(" ({} and {} in all)\n", counted(summary.total_iterations, "iteration"),
                      counted(summary.factorisations, "factorisation"));
  const auto row = [&](const std::string& label, const std::string& value) {
    text += fmt::format("  {:<15} {}\n", label, value);
  };
  row("mesh", fmt::format("{}, order {}", counted(AnySolution::of(solution).cell_count(), "cell"),
                          solution.order()));
  row("unknowns", listed(summary.unknowns, "{}"));
  if (summary.divergence != 0) {
    row("divergence", fmt::format("{:.1e}", summary.divergence));
  }
  for (const auto& [field, range] : summary.ranges) {
    row("range of " + field, fmt::format("{:.9g} to {:.9g}", range[0], range[1]));
  }
  for (auto [field, terms] : summary.balances) {
    std::erase_if(terms, [](const auto& term) { return term.second == 0; });
    if (!terms.empty()) {
      row("balance of " + field, listed(terms, "{:.6g}"));
    }
  }
  for (const auto& [field, norms] : summary.errors) {
    row("error in " + field, listed(norms, "{:.4e}"));
  }
  if (const Named<double> stability = solution.stability(); !stability.empty()) {
    row("stability", listed(stability, "{:.6g}"));
  }
  text += summary.quantities.empty() ? "" : "Quantities\n";
  const Accuracy& accuracy = accuracy_of(solution);
  std::span estimates = accuracy.estimates;
  for (const auto& [name, components] : summary.quantities) {
    row(name, quantity_text(components, estimates));
    estimates = estimates.subspan(std::min(components.size(), estimates.size()));
  }
  text +=
      accuracy.sensitivities.empty() ? "" : "Sensitivities (the derivative by each parameter)\n";
  for (const auto& [name, derivatives] : accuracy.sensitivities) {
    row(name, listed(derivatives, "{:.8g}"));
  }
  text += statistics.empty() ? "" : "Over time (mean, amplitude and frequency: the second half)\n";
  for (const auto& [name, figures] : statistics) {
    row(name, listed(figures, "{:.6g}"));
  }
  text.pop_back();
  return text;
}

} // namespace thermovem::app
