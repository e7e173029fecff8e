#include "app/study/tables.hpp"

#include "simulation/output/csv.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace thermovem::app {
namespace {

struct Cell {
  std::string heading, text;
  std::size_t width;
};

std::string number(double value, const char* format) {
  return std::isfinite(value) ? fmt::format(fmt::runtime(format), value) : "-";
}

std::vector<Cell> cells_of(const Outcome& run, Refinement refinement) {
  std::vector<Cell> cells;
  const auto add = [&](const std::string& heading, double value, const char* format, int width) {
    cells.push_back({heading, number(value, format), std::size_t(width)});
  };
  if (refinement == Refinement::none) {
    cells.push_back({run.choices.back().first, run.choices.back().second, 10});
  } else if (refinement == Refinement::mesh) {
    add("1/h", 1 / run.h, "{:.4g}", 6);
    add("cells", run.cells, "{:.0f}", 7);
  } else if (refinement == Refinement::order) {
    add("order", run.order, "{:.0f}", 5);
  } else {
    add("step", run.step, "{:.4g}", 9);
  }
  for (const auto& [name, count] : run.unknowns) {
    add(name.substr(0, name.rfind('_')) + " DOFs", count, "{:.0f}", 8);
  }
  add("iter.", run.iterations, "{:.0f}", 5);
  for (const auto& [name, error] : run.errors) {
    add(name, error, "{:.3e}", 9);
    if (refinement == Refinement::mesh || refinement == Refinement::step) {
      add("rate", value_of(run.rates, name + "_rate"), "{:.2f}", 4);
    }
  }
  for (const auto& [name, value] : run.quantities) {
    add(name, value, "{:.9g}", 15);
  }
  if (run.errors.empty() && run.quantities.empty()) {
    for (const auto& [name, value] : run.ranges) {
      if (!name.ends_with("_x") && !name.ends_with("_y")) {
        add(name, value, "{:.14g}", 17);
      }
    }
  }
  if (run.converged) {
    add("seconds", run.seconds, "{:.2f}", 7);
  }
  return cells;
}

std::string line_of(const std::vector<Cell>& cells, std::string Cell::*part) {
  std::string line;
  for (const Cell& cell : cells) {
    line += fmt::format("{:>{}}  ", cell.*part, std::max(cell.width, cell.heading.size()));
  }
  return line.substr(0, line.size() - 2);
}

} // namespace

std::string latest_row(const Series& series, Refinement refinement) {
  const Outcome& run = series.runs.back();
  const auto cells = cells_of(run, refinement);
  std::string text;
  if (series.runs.size() == 1 && !series.name.empty()) {
    text = series.name + "\n";
  }
  const auto converged = std::count_if(series.runs.begin(), series.runs.end(),
                                       [](const Outcome& other) { return other.converged; });
  if (series.runs.size() == 1 || (run.converged && converged == 1)) {
    text += line_of(cells, &Cell::heading) + "\n";
  }
  return text + line_of(cells, &Cell::text) + (run.converged ? "\n" : "  not converged\n");
}

std::string estimates_text(const Named<Estimate>& estimates) {
  std::string text = estimates.empty() ? "" : "\n";
  std::size_t width = 0;
  for (const auto& entry : estimates) {
    width = std::max(width, entry.first.size());
  }
  for (const auto& [name, estimate] : estimates) {
    // One digit beyond the two that the error shows.
    const double known = std::log10(std::abs(estimate.value) / estimate.error);
    const int digits = std::isnan(known) ? 9 : int(std::clamp(known + 3, 3.0, 13.0));
    text += fmt::format("{:<{}} = {:.{}g} +- {}  ({}{})\n", name, width, estimate.value, digits,
                        std::isnan(estimate.error) ? "?" : number(estimate.error, "{:.1e}"),
                        std::isnan(estimate.rate) ? "" : number(estimate.rate, "rate {:.2f}; "),
                        estimate.remark);
  }
  return text;
}

std::string study_csv(const std::vector<Series>& all) {
  std::vector<Outcome> runs;
  for (const Series& series : all) {
    runs.insert(runs.end(), series.runs.begin(), series.runs.end());
  }
  Table table;
  const auto add = [&](const std::string& name, const auto& value_in) {
    std::vector<double> column(runs.size());
    std::transform(runs.begin(), runs.end(), column.begin(), value_in);
    table.emplace_back(name, std::move(column));
  };
  add("converged", [](const Outcome& run) { return run.converged ? 1 : 0; });
  add("cells", [](const Outcome& run) { return run.cells; });
  add("h", [](const Outcome& run) { return run.h; });
  add("order", [](const Outcome& run) { return run.order; });
  add("step", [](const Outcome& run) { return run.step; });
  add("iterations", [](const Outcome& run) { return run.iterations; });
  add("divergence", [](const Outcome& run) { return run.divergence; });
  add("seconds", [](const Outcome& run) { return run.seconds; });
  for (const auto member : {&Outcome::unknowns, &Outcome::errors, &Outcome::rates,
                            &Outcome::quantities, &Outcome::ranges}) {
    for (const std::string& name : names_in(runs, member)) {
      add(name, [&](const Outcome& run) { return value_of(run.*member, name); });
    }
  }

  std::string text;
  for (const auto& choice : runs.front().choices) {
    text += output::csv_text(choice.first) + ",";
  }
  text += output::csv_heading(table);
  for (std::size_t row = 0; row < runs.size(); ++row) {
    for (const auto& choice : runs[row].choices) {
      text += output::csv_text(choice.second) + ",";
    }
    text += output::csv_row(table, row);
  }
  return text;
}

} // namespace thermovem::app
