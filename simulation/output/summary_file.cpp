#include "simulation/output/summary_file.hpp"

#include "simulation/output/curves.hpp"
#include "simulation/run.hpp"

#include <thermovem/simulation.hpp>

#include <nlohmann/json.hpp>

namespace thermovem::output {
namespace {

using Json = nlohmann::ordered_json;

constexpr int format_version = 1;

template <class T> Json json_of(const T& value) { return value; }

Json json_of(const std::vector<double>& quantity) {
  return quantity.size() == 1 ? Json(quantity.front()) : Json(quantity);
}

template <class T> Json json_of(const Named<T>& entries) {
  Json object = Json::object();
  for (const auto& [name, value] : entries) {
    object[name] = json_of(value);
  }
  return object;
}

Json heading(bool converged, const std::vector<Warning>& warnings) {
  Json json;
  json["format"] = format_version;
  json["converged"] = converged;
  json["warnings"] = Json::array();
  for (const Warning& warning : warnings) {
    json["warnings"].push_back({{"kind", warning.kind}, {"text", warning.text}});
  }
  return json;
}

/// An infinite estimate becomes null.
void add_accuracy(const Accuracy& accuracy, Json& json) {
  if (!accuracy.estimates.empty()) {
    json["estimates"] = json_of(accuracy.estimates);
  }
  if (!accuracy.sensitivities.empty()) {
    json["sensitivities"] = json_of(accuracy.sensitivities);
  }
  if (!accuracy.tolerance) {
    return;
  }
  json["accuracy"] = {{"tolerance", *accuracy.tolerance},
                      {"quantities", accuracy.targets},
                      {"reached", accuracy.reached},
                      {"rounds", Json::array()}};
  for (const Accuracy::Round& round : accuracy.rounds) {
    json["accuracy"]["rounds"].push_back({{"cells", round.cells},
                                          {"order", round.order},
                                          {"unknowns", round.unknowns},
                                          {"quantities", json_of(round.values)},
                                          {"estimates", json_of(round.estimates)}});
  }
}

std::string text_of(const Json& json) {
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

} // namespace

std::string summary_json(const Solution& solution, const Summary& summary,
                         const Named<Named<double>>& statistics) {
  Json json = heading(summary.converged, solution.warnings());
  if (!summary.converged) {
    json["failure"] = summary.failure;
  }
  json["iterations"] = summary.iterations;
  json["total_iterations"] = summary.total_iterations;
  json["factorisations"] = summary.factorisations;
  const auto& run = dynamic_cast<const Simulation::Run&>(solution);
  json["multigrid_setups"] = run.monitor().multigrid_setups;
  json["linear_iterations"] = run.monitor().linear_iterations;
  json["longest_linear_solve"] = run.monitor().longest_linear_solve;
  if (summary.time) {
    json["time"]["t"] = summary.time->time;
    json["time"]["steps"] = summary.time->number;
    json["time"]["step"] = summary.time->step;
  }
  const AnyMesh& mesh = run.any_mesh();
  json["mesh"]["dimension"] = mesh.dimension();
  json["mesh"]["cells"] = mesh.cell_count();
  json["mesh"]["vertices"] = mesh.vertex_count();
  json["mesh"]["edges"] = mesh.edge_count();
  if (mesh.dimension() == 2) {
    json["mesh"]["area"] = area_of(solution);
  } else {
    const Geometry geometry(mesh);
    double volume = 0;
    for (int cell = 0; cell < mesh.cell_count(); ++cell) {
      volume += geometry.volume(cell);
    }
    json["mesh"]["faces"] = mesh.facet_count();
    json["mesh"]["volume"] = volume;
  }
  json["order"] = solution.order();
  json["unknowns"] = json_of(summary.unknowns);
  json["divergence"] = summary.divergence;
  json["ranges"] = json_of(summary.ranges);
  json["errors"] = json_of(summary.errors);
  json["quantities"] = json_of(summary.quantities);
  add_accuracy(accuracy_of(solution), json);
  json["balances"] = json_of(summary.balances);
  if (const Named<double> stability = solution.stability(); !stability.empty()) {
    json["stability"] = json_of(stability);
  }
  if (summary.time) {
    json["history"] = json_of(statistics);
  }
  if (dynamic_cast<const DistributedTeam*>(&solution.team()) != nullptr) {
    json["mpi"]["ranks"] = solution.team().size();
    json["mpi"]["iteration_bytes"] = static_cast<std::int64_t>(run.monitor().iteration_bytes);
  }
  json["seconds"] = json_of(summary.seconds);
  json["version"] = version();
  for (const PluginUse& plugin : solution.plugins()) {
    json["plugins"][plugin.name] = plugin.file;
  }
  return text_of(json);
}

std::string study_json(bool converged, const std::vector<Warning>& warnings,
                       const Named<Named<Named<double>>>& estimates) {
  Json json = heading(converged, warnings);
  json["estimates"] = json_of(estimates);
  json["version"] = version();
  return text_of(json);
}

} // namespace thermovem::output
