#include "app/mesh/report.hpp"

#include "app/mesh/survey.hpp"
#include "app/run/warnings.hpp"
#include "framework/kernel/mesh/solid_shapes.hpp"
#include "framework/repair/gaps.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

namespace thermovem::app {
namespace {

/// What things are called in a mesh's dimension.
struct MeshWords {
  const char* facets;
  const char* facet_size;
  const char* cell_size;
};

MeshWords words_for(const AnyMesh& mesh) {
  return mesh.dimension() == 2 ? MeshWords{"edges", "length", "area"}
                               : MeshWords{"faces", "area", "volume"};
}

Position place_of_cell(const AnyMesh& mesh, int cell) {
  return mesh.solid() != nullptr ? centroid_of(*mesh.solid(), cell)
                                 : centroid(mesh.plane()->polygon(cell));
}

std::size_t curved_edges(const AnyMesh& mesh) {
  return mesh.plane() != nullptr ? mesh.plane()->arcs.size() : 0;
}

/// A group's number stands beside its name.
std::string list_groups(const std::vector<NamedGroup>& groups, const char* members,
                        const char* size) {
  std::map<std::string, std::string> numbers;
  for (const NamedGroup& group : groups) {
    if (!group.same_as.empty()) {
      numbers[group.same_as] += " = " + group.name;
    }
  }
  std::string text;
  for (const NamedGroup& group : groups) {
    if (group.same_as.empty()) {
      text += fmt::format("  {:<20} {:>8} {}, {} {:.8g}{}\n", group.name + numbers[group.name],
                          group.count, members, size, group.size,
                          group.interior > 0 ? fmt::format(" ({} inside)", group.interior) : "");
    }
  }
  return text;
}

} // namespace

std::string mesh_report_text(const AnyMesh& mesh) {
  const Survey survey(mesh);
  const MeshWords words = words_for(mesh);
  const bool is_solid = mesh.dimension() == 3;
  const auto place = [&](Position at) { return to_text(at, mesh.dimension()); };
  std::string text = fmt::format(
      "{} cells, {} vertices, {} edges{}{}{}\n{} {:.10g}, from {} to {}\n", mesh.cell_count(),
      mesh.vertex_count(), mesh.edge_count(),
      curved_edges(mesh) == 0 ? "" : fmt::format(" ({} curved)", curved_edges(mesh)),
      is_solid ? fmt::format(", {} flat faces", mesh.facet_count()) : "",
      survey.pieces > 1 ? fmt::format(", in {} pieces", survey.pieces) : "",
      is_solid ? "Volume" : "Area", survey.size, place(survey.box.low), place(survey.box.high));
  text += "\nBoundaries\n" + list_groups(survey.boundaries, words.facets, words.facet_size);
  if (survey.unnamed_facets > 0) {
    text += fmt::format("  {:<20} {:>8} {}; name them in [mesh.boundaries]\n", "(no name)",
                        survey.unnamed_facets, words.facets);
  }
  if (!survey.regions.empty()) {
    text += "\nRegions\n" + list_groups(survey.regions, "cells", words.cell_size);
  }
  text += fmt::format(
      "\nQuality\n  {} to {} corners, {}diameters {:.3g} to {:.3g}, {} not convex\n",
      survey.corners[0], survey.corners[1],
      is_solid ? fmt::format("{} to {} faces, ", survey.facets[0], survey.facets[1]) : "",
      survey.diameters[0], survey.diameters[1], survey.non_convex);
  for (const ShapeMeasure& measure : survey.measures) {
    text += fmt::format("  {}: median {:.3g}, worst\n", measure.meaning, measure.median());
    for (const int cell : measure.worst_cells()) {
      text += fmt::format("    {:>9.4g} at {}\n", measure.values[cell],
                          place(place_of_cell(mesh, cell)));
    }
  }
  const std::string warnings = warning_lines(mesh_warnings(mesh));
  return warnings.empty() ? text : text + "\n" + warnings;
}

std::string mesh_report_json(const AnyMesh& mesh) {
  using Json = nlohmann::json;
  const Survey survey(mesh);
  const MeshWords words = words_for(mesh);
  const auto coordinates = [&](std::initializer_list<Position> points) {
    Json list = Json::array();
    for (const Position at : points) {
      for (int axis = 0; axis < mesh.dimension(); ++axis) {
        list.push_back(at[axis]);
      }
    }
    return list;
  };
  Json boundaries = Json::object();
  for (const NamedGroup& group : survey.boundaries) {
    boundaries[group.name] = {{words.facets, group.count}, {words.facet_size, group.size}};
  }
  Json regions = Json::object();
  for (const NamedGroup& group : survey.regions) {
    regions[group.name] = {{"cells", group.count}, {words.cell_size, group.size}};
  }
  Json quality{{"corners", survey.corners},
               {"diameters", survey.diameters},
               {"non_convex_cells", survey.non_convex}};
  for (const ShapeMeasure& measure : survey.measures) {
    quality[measure.key]["median"] = measure.median();
    for (const int cell : measure.worst_cells()) {
      quality[measure.key]["worst"].push_back(
          {{"value", measure.values[cell]}, {"at", coordinates({place_of_cell(mesh, cell)})}});
    }
  }
  Json warnings = Json::array();
  for (const Warning& warning : mesh_warnings(mesh)) {
    warnings.push_back({{"kind", warning.kind}, {"text", warning.text}});
  }
  Json report{{"format", 1},
              {"dimension", mesh.dimension()},
              {"cells", mesh.cell_count()},
              {"vertices", mesh.vertex_count()},
              {"edges", mesh.edge_count()},
              {"curved_edges", curved_edges(mesh)},
              {words.cell_size, survey.size},
              {"box", coordinates({survey.box.low, survey.box.high})},
              {"pieces", survey.pieces},
              {"boundaries", boundaries},
              {"regions", regions},
              {"quality", quality},
              {"warnings", warnings}};
  if (mesh.dimension() == 3) {
    report["faces"] = mesh.facet_count();
    report["quality"]["faces"] = survey.facets;
  }
  return report.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

} // namespace thermovem::app
