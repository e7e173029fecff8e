#include "app/study/outcome.hpp"

#include "app/study/facets.hpp"
#include "simulation/output/curves.hpp"
#include "simulation/output/history.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace thermovem::app {

namespace {

double mesh_size(const Solution& solution) {
  if (const SolidMesh* solid = AnySolution::of(solution).solid_mesh()) {
    double cubes = 0;
    for (int cell = 0; cell < solid->cell_count(); ++cell) {
      cubes += solid->cell_faces[cell].size() == 4 ? 1.0 / 6 : 1;
    }
    return std::cbrt(output::volume_of(*solid) / cubes);
  }
  const Mesh& mesh = solution.mesh();
  double squares = 0;
  for (int cell = 0; cell < mesh.cell_count(); ++cell) {
    squares += mesh.vertices_of(cell).size() == 3 ? 0.5 : 1;
  }
  return std::sqrt(output::area_of(solution) / squares);
}

} // namespace

double Outcome::size(Refinement refinement) const {
  // Errors that fall exponentially with the order fall faster than any power of this, so an
  // estimate errs on the safe side, and it holds beside a singularity too.
  if (refinement == Refinement::order) {
    return 1.0 / order;
  }
  return refinement == Refinement::step ? step : h;
}

double value_of(const Named<double>& entries, const std::string& name) {
  const auto found = std::find_if(entries.begin(), entries.end(),
                                  [&](const auto& entry) { return entry.first == name; });
  return found == entries.end() ? NAN : found->second;
}

std::vector<std::string> names_in(std::span<const Outcome> runs, Named<double> Outcome::*member) {
  std::vector<std::string> names;
  for (const Outcome& run : runs) {
    for (const auto& entry : run.*member) {
      if (std::find(names.begin(), names.end(), entry.first) == names.end()) {
        names.push_back(entry.first);
      }
    }
  }
  return names;
}

Outcome outcome_of(const Solution& solution, const Variant& variant, bool converged) {
  const Summary& summary = solution.summary();
  Outcome outcome;
  outcome.choices = variant.choices;
  outcome.converged = converged;
  outcome.dimension = AnySolution::of(solution).dimension();
  outcome.cells = AnySolution::of(solution).cell_count();
  outcome.order = solution.order();
  outcome.iterations = summary.iterations;
  outcome.h = mesh_size(solution);
  outcome.facet_corners = facet_corners(solution);
  outcome.divergence = summary.divergence;
  if (summary.time && summary.time->number > 0) {
    outcome.step = (summary.time->time - summary.time->start) / summary.time->number;
  }
  for (const auto& [physics, count] : summary.unknowns) {
    outcome.unknowns.emplace_back(physics + "_unknowns", double(count));
  }
  if (!converged) {
    return outcome;
  }
  for (const auto& [field, norms] : summary.errors) {
    for (const auto& [norm, error] : norms) {
      outcome.errors.emplace_back(fmt::format("{}_{}", field, norm), error);
    }
  }
  for (const auto& [field, range] : summary.ranges) {
    outcome.ranges.insert(outcome.ranges.end(),
                          {{"min_" + field, range[0]}, {"max_" + field, range[1]}});
  }
  outcome.quantities = output::scalar_quantities(summary);
  return outcome;
}

void add_outcome(std::vector<Series>& all, Outcome outcome, Refinement refinement) {
  std::string name;
  const std::size_t fixed = outcome.choices.size() - (refinement == Refinement::none ? 1 : 0);
  for (const auto& [key, value] : std::span(outcome.choices).first(fixed)) {
    name += fmt::format("{}{} = {}", name.empty() ? "" : ", ", key, value);
  }
  if (all.empty() || all.back().name != name) {
    all.push_back({name, {}});
  }
  std::vector<Outcome>& runs = all.back().runs;
  if (refinement != Refinement::none) {
    const Outcome& before = runs.empty() ? outcome : runs.back();
    const double gain = std::log(before.size(refinement) / outcome.size(refinement));
    for (const auto& [error, value] : outcome.errors) {
      outcome.rates.emplace_back(error + "_rate",
                                 std::log(value_of(before.errors, error) / value) / gain);
    }
  }
  runs.push_back(std::move(outcome));
}

std::optional<Warning> facet_warning(const Series& series, Refinement refinement) {
  const std::vector<Position>& corners = series.runs.back().facet_corners;
  if ((refinement != Refinement::order && refinement != Refinement::mesh) || corners.empty() ||
      series.runs.size() < 2 || corners.size() > series.runs.end()[-2].facet_corners.size()) {
    return std::nullopt;
  }
  if (series.runs.back().dimension == 3) {
    return Warning{
        "faceted",
        fmt::format(
            "{}{}Flat faces seem to stand for a curved surface: they bend gently along {} lines, "
            "such as one at ({:.6g}, {:.6g}, {:.6g}). The estimates hold for that polyhedron. They "
            "leave out the error of the geometry, which can be far larger. Refine a mesh whose new "
            "vertices lie on the surface, as those of a .geo or CAD file do",
            series.name, series.name.empty() ? "" : ": ", corners.size(), corners[0].x,
            corners[0].y, corners[0].z)};
  }
  return Warning{
      "faceted",
      fmt::format("{}{}Straight edges seem to stand for a curve: they bend gently at {} corners, "
                  "such as ({:.6g}, {:.6g}). The estimates hold for that polygon. They leave out "
                  "the error of the geometry, which can be far larger. Give the curve itself: with "
                  "a .geo file, high-order elements or the generator `outline`, and without "
                  "mesh.curved = false",
                  series.name, series.name.empty() ? "" : ": ", corners.size(), corners[0].x,
                  corners[0].y)};
}

Named<Estimate> estimates_of(const Series& series, Refinement refinement) {
  Named<Estimate> estimates;
  if (refinement == Refinement::none) {
    return estimates;
  }
  const bool is_faceted = facet_warning(series, refinement).has_value();
  for (const std::string& name : names_in(series.runs, &Outcome::quantities)) {
    std::vector<double> sizes, values;
    for (const Outcome& run : series.runs) {
      if (const double value = value_of(run.quantities, name); std::isfinite(value)) {
        sizes.push_back(run.size(refinement));
        values.push_back(value);
      }
    }
    estimates.emplace_back(name, extrapolate(sizes, values));
    estimates.back().second.remark +=
        is_faceted ? "; the error of the faceted geometry is not included" : "";
  }
  return estimates;
}

} // namespace thermovem::app
