// report.html, which needs no other file, and its pictures as PNG files.
#include "html/accuracy_section.hpp"
#include "html/graph.hpp"
#include "html/page.hpp"
#include "html/solid_views.hpp"
#include "html/uncertainty_section.hpp"
#include "support/plot.hpp"

#include <thermovem/simulation.hpp>
#include <thermovem/solid_writer.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace thermovem::writers {
namespace {

std::string number(double value, int digits = 8) {
  return std::isfinite(value) ? fmt::format("{:.{}g}", value, digits) : "undefined";
}

std::string heading(const AnySolution& solution) {
  const Summary& summary = solution.summary();
  std::int64_t unknowns = 0;
  for (const auto& entry : summary.unknowns) {
    unknowns += entry.second;
  }
  std::string work =
      summary.time
          ? fmt::format("at t = {:g}, after step {}", summary.time->time, summary.time->number)
          : fmt::format("{} iteration{}", summary.iterations, summary.iterations == 1 ? "" : "s");
  if (const Uncertainty* uncertainty = uncertainty_of(solution)) {
    work = fmt::format("{} samples", uncertainty->samples);
  }
  return element(
             "header",
             text_element("h1", solution.title()) +
                 (summary.converged ? text_element("span class=status", "Converged")
                                    : text_element("span class='status failed'", "Not converged")) +
                 text_element("p",
                              fmt::format("{} cells of order {} · {} unknowns · {} · thermovem {}",
                                          solution.cell_count(), solution.order(), unknowns, work,
                                          version()))) +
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

std::string quantities(const Summary& summary, const Accuracy& accuracy) {
  std::string cards;
  for (const auto& [name, components] : summary.quantities) {
    for (std::size_t i = 0; i < components.size(); ++i) {
      const std::string full = components.size() == 1 ? name : name + "_" + "xyz"[i];
      cards +=
          card(full, text_element("b", number(components[i])) + estimate_beside(accuracy, full));
    }
  }
  return cards.empty() ? "" : element("div class=numbers", cards);
}

std::string fields(const std::string& title, const std::vector<Picture>& pictures) {
  std::string cards, remarks;
  for (const Picture& picture : pictures) {
    if (picture.png.empty()) {
      remarks += picture.title + " " + picture.caption + ". ";
    } else {
      cards += picture_card(picture);
    }
  }
  return section(title, cards + (remarks.empty() ? "" : text_element("small class=wide", remarks)));
}

std::string profiles(const Named<Table>& all, std::size_t dimension) {
  std::string cards;
  for (const auto& [name, columns] : all) {
    std::string start;
    for (std::size_t axis = 1; axis <= dimension; ++axis) {
      start += fmt::format("{}{:.2g}", axis == 1 ? "" : ", ", columns[axis].second[0]);
    }
    for (std::size_t i = dimension + 1; i < columns.size(); ++i) {
      cards += card("", to_svg(Plot{.title = name + ": " + columns[i].first,
                                    .x_label = "distance from near (" + start + ")",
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

std::string set_up(const Solution& solution, const std::vector<Picture>& meshes) {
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
  std::string mesh_cards;
  for (const Picture& mesh : meshes) {
    mesh_cards += picture_card(mesh);
  }
  return section(
      "Set-up",
      mesh_cards +
          card("Coupling", (wires.empty() ? text_element("p", "No component uses another's names.")
                                          : graph_svg(wires)) +
                               text_element("h3", "Work") + table({}, work)) +
          card("The case, with its defaults", text_element("pre", solution.resolved_case())) +
          card("Plugins", table({}, plugins)));
}

struct Gallery {
  Named<std::vector<Picture>> fields; ///< By the title of their section.
  std::vector<Picture> meshes;
};

// Every member of the team calls these two, and the first gets the pictures.

Gallery plane_gallery(const Solution& solution) {
  Gallery gallery{{{"Fields", field_pictures(solution)}}, {}};
  if (solution.team().rank() == 0) {
    gallery.meshes.push_back(mesh_picture(solution));
  }
  return gallery;
}

Gallery solid_gallery(const AnySolution& solution, const std::vector<Slice>& slices) {
  const SolidMesh& mesh = *solution.solid_mesh();
  std::vector<Scene> scenes;
  for (const Slice& slice : slices) {
    if (std::optional<Scene> scene = slice_scene(mesh, slice)) {
      scene->name = fmt::format("slice_{}", scenes.size() + 1);
      scenes.push_back(std::move(*scene));
    }
  }
  scenes.insert(scenes.begin(), surface_scene(mesh, false));
  scenes.push_back(surface_scene(mesh, true));
  Gallery gallery;
  for (std::vector<Picture>& pictures : field_pictures(solution, scenes)) {
    gallery.fields.emplace_back(scenes[gallery.fields.size()].title, std::move(pictures));
  }
  if (solution.team().rank() == 0) {
    gallery.meshes = {mesh_picture(mesh, scenes.front()), mesh_picture(mesh, scenes.back())};
  }
  return gallery;
}

class Html : public AnyWriter {
public:
  static void declare(Declaration& d) {
    d.summary = "report.html, with pictures, plots and checks; the pictures also as PNG files";
    d.any("slices",
          "In 3D, the planes that the report shows, as in [{ x = 0.5 }, { point = [0, 0, 0], "
          "normal = [1, 1, 0] }]; by default the three middle ones")
        .optional();
  }

  explicit Html(const Settings& settings) {
    if (settings.has("slices")) {
      slices_key_ = settings.value("slices");
      slices_ = read_slices(settings, *slices_key_);
    }
  }

  void check(const AnySolution& solution) const override {
    if (slices_key_ && solution.dimension() == 2) {
      slices_key_->fail("only a 3D case has slices, and this mesh is 2D; remove the key");
    }
    for (const Slice& slice : slices_) {
      check_slice(*solution.solid_mesh(), slice);
    }
  }

  void finish(const Results& results, OutputFolder& folder) override {
    const AnySolution& solution = AnySolution::of(results.solution);
    const SolidMesh* solid = solution.solid_mesh();
    const Gallery gallery =
        solid == nullptr ? plane_gallery(solution)
                         : solid_gallery(solution, slices_key_ ? slices_ : middle_slices(*solid));
    if (solution.team().rank() != 0) {
      return;
    }
    const auto save = [&](const Picture& picture) {
      if (!picture.png.empty()) {
        folder.write("pictures/" + picture.name + ".png", picture.png);
      }
    };
    std::string sections;
    for (const auto& [title, pictures] : gallery.fields) {
      std::ranges::for_each(pictures, save);
      sections += fields(title, pictures);
    }
    std::ranges::for_each(gallery.meshes, save);
    if (const Uncertainty* uncertainty = uncertainty_of(solution)) {
      folder.write("report.html",
                   page(solution.title(), heading(solution) + warnings(solution) +
                                              uncertainty_section(*uncertainty) + sections +
                                              set_up(solution, gallery.meshes)));
      return;
    }
    const Accuracy& accuracy = accuracy_of(solution);
    folder.write(
        "report.html",
        page(solution.title(), heading(solution) + warnings(solution) +
                                   quantities(solution.summary(), accuracy) +
                                   accuracy_section(accuracy) + sections + over_time(results) +
                                   profiles(results.profiles, solution.dimension()) +
                                   checks(solution.summary()) + set_up(solution, gallery.meshes)));
  }

private:
  std::optional<Value> slices_key_;
  std::vector<Slice> slices_;
};

} // namespace
} // namespace thermovem::writers

THERMOVEM_WRITER(thermovem::writers::Html)
