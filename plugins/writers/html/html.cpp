// report.html, which needs no other file, and its pictures as PNG files.
#include "html/graph.hpp"
#include "html/page.hpp"
#include "support/plot.hpp"

#include <thermovem/simulation.hpp>
#include <thermovem/writer.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace thermovem::writers {
namespace {

std::string number(double value, int digits = 8) {
  return std::isfinite(value) ? fmt::format("{:.{}g}", value, digits) : "undefined";
}

std::string heading(const Solution& solution) {
  const Summary& summary = solution.summary();
  std::int64_t unknowns = 0;
  for (const auto& entry : summary.unknowns) {
    unknowns += entry.second;
  }
  const std::string work =
      summary.time
          ? fmt::format("at t = {:g}, after step {}", summary.time->time, summary.time->number)
          : fmt::format("{} iteration{}", summary.iterations, summary.iterations == 1 ? "" : "s");
  return element(
             "header",
             text_element("h1", solution.title()) +
                 (summary.converged ? text_element("span class=status", "Converged")
                                    : text_element("span class='status failed'", "Not converged")) +
                 text_element("p",
                              fmt::format("{} cells of order {} · {} unknowns · {} · thermovem {}",
                                          solution.mesh().cell_count(), solution.order(), unknowns,
                                          work, version()))) +
         (summary.converged
              ? ""
              : text_element("p class=failed", "This is the last state reached, not a solution.\n" +
                                                   summary.failure));
}

std::string warnings(const Solution& solution) {
  std::string html;
  for (const Warning& warning : solution.warnings()) {
    html += text_element("p class=warning",
                         fmt::format("Warning ({}): {}", warning.kind, warning.text));
  }
  return html;
}

std::string quantities(const Summary& summary) {
  std::string cards;
  for (const auto& [name, components] : summary.quantities) {
    for (std::size_t i = 0; i < components.size(); ++i) {
      cards += card(components.size() == 1 ? name : name + (i == 0 ? "_x" : "_y"),
                    text_element("b", number(components[i])));
    }
  }
  return cards.empty() ? "" : element("div class=numbers", cards);
}

std::string fields(const std::vector<Picture>& pictures) {
  std::string cards, remarks;
  for (const Picture& picture : pictures) {
    if (picture.png.empty()) {
      remarks += picture.title + " " + picture.caption + ". ";
    } else {
      cards += picture_card(picture);
    }
  }
  return section("Fields",
                 cards + (remarks.empty() ? "" : text_element("small class=wide", remarks)));
}

std::string profiles(const Named<Table>& all) {
  std::string cards;
  for (const auto& [name, columns] : all) {
    for (std::size_t i = 3; i < columns.size(); ++i) {
      cards +=
          card("", to_svg(Plot{.title = name + ": " + columns[i].first,
                               .x_label = fmt::format("distance from near ({:.2g}, {:.2g})",
                                                      columns[1].second[0], columns[2].second[0]),
                               .curves = {{"", columns[0].second, columns[i].second}}}));
    }
  }
  return section("Profiles", cards);
}

/// A row for each entry, and a column for each of `keys`.
std::vector<Row> rows_of(const Named<Named<double>>& entries, const Row& keys, int digits) {
  std::vector<Row> rows;
  for (const auto& entry : entries) {
    Row& row = rows.emplace_back(Row{entry.first});
    for (const std::string& key : keys) {
      const auto found = std::find_if(entry.second.begin(), entry.second.end(),
                                      [&](const auto& figure) { return figure.first == key; });
      row.push_back(found == entry.second.end() ? "–" : number(found->second, digits));
    }
  }
  return rows;
}

std::string over_time(const Results& results) {
  const Table& history = results.history;
  std::string cards;
  if (!results.statistics.empty()) {
    const Row keys{"min", "min_at", "max", "max_at", "mean", "amplitude", "frequency"};
    cards = card("",
                 table({"", "least", "at t", "greatest", "at t", "mean", "amplitude", "frequency"},
                       rows_of(results.statistics, keys, 6)) +
                     text_element("small", "Mean, amplitude and frequency are those of the second "
                                           "half of the run."),
                 true);
  }
  for (std::size_t i = 1; i < history.size(); ++i) {
    cards += card("", to_svg(Plot{.title = history[i].first,
                                  .x_label = "t",
                                  .curves = {{"", history[0].second, history[i].second}}}));
  }
  return section("Over time", cards);
}

std::string convergence(const Summary& summary) {
  Plot plot{.title = "Relative change",
            .x_label = summary.time ? "iteration of the last step" : "iteration, over all stages",
            .curves = {},
            .log_y = true,
            .markers = true};
  for (std::size_t i = 0; i < summary.history.size(); ++i) {
    for (const auto& update : summary.history[i].updates) {
      auto curve = std::find_if(plot.curves.begin(), plot.curves.end(),
                                [&](const Curve& known) { return known.name == update.first; });
      if (curve == plot.curves.end()) {
        curve = plot.curves.insert(curve, {update.first, {}, {}});
      }
      curve->x.push_back(double(i + 1));
      curve->y.push_back(update.second);
    }
  }
  return plot.curves.empty() ? "" : card("", to_svg(plot));
}

std::string checks(const Summary& summary) {
  std::vector<Row> rows;
  if (summary.divergence != 0) {
    rows.push_back({"divergence, |div u| / |grad u|", number(summary.divergence, 2)});
  }
  for (const auto& [field, range] : summary.ranges) {
    rows.push_back({"range of " + field, number(range[0]) + " to " + number(range[1])});
  }
  for (const auto& [field, terms] : summary.balances) {
    for (const auto& [term, value] : terms) {
      const bool is_sum = term == "imbalance";
      if (value != 0 || is_sum) {
        rows.push_back(
            {fmt::format("balance of {}: {}", field, term), number(value, is_sum ? 2 : 8)});
      }
    }
  }
  return section("Checks", convergence(summary) + card("Conservation and ranges", table({}, rows)) +
                               (summary.errors.empty()
                                    ? ""
                                    : card("Errors against the exact solution",
                                           table({"", "H1", "L2"},
                                                 rows_of(summary.errors, {"h1", "l2"}, 5)))));
}

std::string set_up(const Solution& solution, const Picture& mesh) {
  const auto wires = solution.wires();
  std::vector<Row> work;
  for (const auto& [name, count] : solution.summary().unknowns) {
    work.push_back({"unknowns of " + name, std::to_string(count)});
  }
  work.push_back({"factorisations", std::to_string(solution.summary().factorisations)});
  double total = 0;
  for (const auto& phase : solution.summary().seconds) {
    total += phase.second;
  }
  work.push_back({"seconds before the output", fmt::format("{:.3f}", total)});
  std::vector<Row> plugins;
  for (const PluginUse& plugin : solution.plugins()) {
    plugins.push_back({plugin.name, plugin.file});
  }
  return section(
      "Set-up",
      picture_card(mesh) +
          card("Coupling", (wires.empty() ? text_element("p", "No component uses another's names.")
                                          : graph_svg(wires)) +
                               text_element("h3", "Work") + table({}, work)) +
          card("The case, with its defaults", text_element("pre", solution.resolved_case())) +
          card("Plugins", table({}, plugins)));
}

class Html : public Writer {
public:
  static void declare(Declaration& d) {
    d.summary = "report.html, with pictures, plots and checks; the pictures also as PNG files";
  }

  explicit Html(const Settings& /*settings*/) {}

  void finish(const Results& results, OutputFolder& folder) override {
    const Solution& solution = results.solution;
    const auto pictures = field_pictures(solution);
    if (solution.team().rank() != 0) {
      return;
    }
    for (const Picture& picture : pictures) {
      if (!picture.png.empty()) {
        folder.write("pictures/" + picture.name + ".png", picture.png);
      }
    }
    const Picture mesh = mesh_picture(solution);
    folder.write("pictures/mesh.png", mesh.png);
    folder.write("report.html",
                 page(solution.title(), heading(solution) + warnings(solution) +
                                            quantities(solution.summary()) + fields(pictures) +
                                            over_time(results) + profiles(results.profiles) +
                                            checks(solution.summary()) + set_up(solution, mesh)));
  }
};

} // namespace
} // namespace thermovem::writers

THERMOVEM_WRITER(thermovem::writers::Html)
