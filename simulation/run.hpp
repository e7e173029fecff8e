// One case, loaded. The members stand in the order of a run: case, mesh, components, graph,
// spaces, solve, quantities.
#pragma once

#include "simulation/controls.hpp"
#include "simulation/description.hpp"
#include "simulation/measures/exact.hpp"
#include "simulation/measures/quantities.hpp"
#include "simulation/state/state_file.hpp"

namespace thermovem {

class Simulation::Run final : public Solution {
public:
  Run(std::string title, Value case_as_read, Options options);

  /// The same case with another value of a parameter, starting from this one's solution.
  [[nodiscard]] std::unique_ptr<Run> with_parameter(const std::string& name, double value) const;
  void start_from(const StoredState& state);
  [[nodiscard]] StoredState stored_state() const;
  void solve();
  [[nodiscard]] double probe(const std::string& formula, Point position);

  [[nodiscard]] const Value& case_table() const { return case_; }
  [[nodiscard]] Loader& loader() { return loader_; }
  [[nodiscard]] Model& model() { return model_; }
  [[nodiscard]] Equations& equations() { return *problem_; }

  [[nodiscard]] const Mesh& mesh() const override { return mesh_; }
  [[nodiscard]] int order() const override { return controls_.order; }
  [[nodiscard]] const Summary& summary() const override { return monitor_.summary(); }
  [[nodiscard]] const Team& team() const override { return solvers_.linear->team(); }
  [[nodiscard]] std::span<const int> own_cells() const override { return domain_->own_cells; }
  [[nodiscard]] std::vector<CellPoint> locate(Point position) const override {
    return locator().touching(position);
  }
  [[nodiscard]] std::vector<OutputField> fields() const override { return output_fields(model_); }
  [[nodiscard]] std::vector<std::vector<double>>
  evaluate(std::span<const std::string> formulas, std::span<const CellPoint> points) const override;
  [[nodiscard]] std::string title() const override { return title_; }
  [[nodiscard]] std::string resolved_case() const override;
  [[nodiscard]] std::string graph() const override { return model_.graph().dot; }
  [[nodiscard]] std::vector<std::array<std::string, 3>> wires() const override {
    return model_.graph().wires;
  }
  [[nodiscard]] std::vector<PluginUse> plugins() const override { return loader_.loaded(); }
  [[nodiscard]] std::string state() const override { return encode_state(stored_state()); }
  [[nodiscard]] std::vector<Warning> warnings() const override { return monitor_.warnings(); }
  [[nodiscard]] Named<double> stability() const override { return stability_; }
  [[nodiscard]] std::vector<std::string> fields_at_rest() const override;
  [[nodiscard]] std::optional<Point> on_curve(int edge, double s) const override {
    const Path path = path_of_edge(mesh_, mesh_.arcs, edge);
    return path.is_curved() ? std::optional(path.at(s)) : std::nullopt;
  }

private:
  ShapedMesh read_mesh();
  Controls connect();
  void discretise();
  void find_steady_state();
  void follow_in_time(const TimePlan& plan);
  void measure();
  void check();
  [[nodiscard]] Instruments instruments();
  [[nodiscard]] const Locator& locator() const;
  [[nodiscard]] Snapshot& snapshot() const;

  std::string title_;
  Value case_as_read_, case_;
  Options options_;
  Monitor monitor_;
  Loader loader_;
  mutable Model model_; ///< Evaluating a formula adds it to the graph.
  Solvers solvers_;
  ShapedMesh mesh_;
  Controls controls_;
  FieldFormulas initial_;
  ExactSolution exact_;
  mutable PhysicsTerms terms_;
  std::optional<CellTree> tree_;
  std::optional<Domain> domain_;
  std::optional<Setup> setup_;
  std::unique_ptr<Problem> problem_;
  std::vector<ReportedFlow> flows_;
  std::optional<Quantities> quantities_;

  Clock clock_;
  bool has_solution_ = false;
  Named<double> stability_;
  mutable std::optional<Locator> locator_;
  mutable std::optional<Snapshot> snapshot_;
};

} // namespace thermovem
