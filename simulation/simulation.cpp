#include "framework/case/case_file.hpp"
#include "framework/names/mesh_parts.hpp"
#include "framework/support/suggest.hpp"
#include "simulation/case_access.hpp"
#include "simulation/jacobian_check.hpp"
#include "simulation/run.hpp"

#include <thermovem/files.hpp>

#include <filesystem>
#include <system_error>

namespace thermovem {

Simulation::Simulation(const std::string& case_file, Options options) {
  Value table = read_case(case_file, options.overrides);
  run_ = std::make_unique<Run>(std::filesystem::path(case_file).stem(), std::move(table),
                               std::move(options));
}

Simulation::Simulation(std::unique_ptr<Run> run) : run_(std::move(run)) {}
Simulation::Simulation(Simulation&&) noexcept = default;
Simulation& Simulation::operator=(Simulation&&) noexcept = default;
Simulation::~Simulation() = default;

void Simulation::set_parameter(const std::string& name, double value) {
  run_ = run_->with_parameter(name, value);
}

void Simulation::restart(const std::string& path) {
  StoredState state;
  run_->team().together([&] {
    std::error_code ignored;
    const bool is_folder = std::filesystem::is_directory(path, ignored);
    const std::string file =
        is_folder ? (std::filesystem::path(path) / state_file_name).string() : path;
    if (is_folder && !std::filesystem::exists(file, ignored)) {
      throw InputError(path + ": holds no " + state_file_name +
                       " to restart from; the earlier run needs \"state\" in output.formats");
    }
    state = decode_state(read_bytes(file), file);
  });
  run_->start_from(state);
}

void Simulation::start_from(const Simulation& other) {
  run_->start_from(other.run_->stored_state());
}

const Summary& Simulation::solve() {
  run_->solve();
  return run_->summary();
}

double Simulation::quantity(const std::string& name) const {
  if (!run_->summary().converged) {
    throw InputError("quantity '" + name +
                     "': there is no converged solution yet; call solve() first");
  }
  std::vector<std::string> names;
  for (const auto& [known, value] : flatten(run_->summary().quantities)) {
    if (names.emplace_back(known) == name) {
      return value;
    }
  }
  throw InputError("there is no quantity '" + name + "'; " + suggest(name, names, "quantities"));
}

double Simulation::probe(const std::string& formula, Point position) const {
  if (run_->dimension() == 3) {
    throw InputError("the mesh is 3D, so call probe_3d, with x, y and z");
  }
  return probe_3d(formula, position.x, position.y, 0);
}

double Simulation::probe_3d(const std::string& formula, double x, double y, double z) const {
  if (run_->dimension() == 2 && z != 0) {
    throw InputError("the mesh is plane, so a probe's z must be 0");
  }
  return run_->probe(formula, std::array{Position(x, y, z)})[0];
}

const Solution& Simulation::solution() const { return *run_; }

std::vector<JacobianCheck> Simulation::check_jacobian() {
  return thermovem::check_jacobian(run_->equations());
}

const Value& case_table(const Simulation& simulation) { return simulation.run().case_table(); }

Loader& loader_of(const Simulation& simulation) { return simulation.run().loader(); }

Settings::Evaluator evaluator_of(const Simulation& simulation) {
  return simulation.run().model().scope().evaluator();
}

void check_formula(const Simulation& simulation, const Value& formula, bool on_edges) {
  const Expression expression = simulation.run().model().formulas().scalar(formula, on_edges);
  const Sampler compiles(simulation.run().equations().discretisation(), {&expression, 1});
}

std::vector<int> edges_named(const Simulation& simulation, const Value& names) {
  return facets_named(simulation.run().any_mesh(), names);
}

} // namespace thermovem
