// One case, loaded. The members stand in the order of a run: case, mesh, components, graph,
// spaces, solve, quantities.
#pragma once

#include "simulation/controls.hpp"
#include "simulation/description.hpp"
#include "simulation/measures/exact.hpp"
#include "simulation/measures/quantities.hpp"
#include "simulation/state/state_file.hpp"

namespace thermovem {

class Simulation::Run final : public AnySolution {
public:
  /// With a `mesh`, that stands in for what the table [mesh] makes, whose names it must have.
  Run(std::string title, Value case_as_read, Options options, std::optional<AnyMesh> mesh = {});

  /// The same case with another value of a parameter, starting from this one's solution.
  [[nodiscard]] std::unique_ptr<Run> with_parameter(const std::string& name, double value) const;
  void start_from(const StoredState& state);
  [[nodiscard]] StoredState stored_state() const;
  void solve();
  /// See probe_at.
  [[nodiscard]] std::vector<double> probe(const std::string& formula,
                                          std::span<const Position> positions,
                                          std::optional<double> fill = {});

  [[nodiscard]] const Value& case_table() const { return case_; }
  [[nodiscard]] Loader& loader() { return loader_; }
  [[nodiscard]] Model& model() { return model_; }
  [[nodiscard]] Equations& equations() { return *problem_; }
  [[nodiscard]] const AnyMesh& any_mesh() const { return mesh_; }

  [[nodiscard]] const Mesh& mesh() const override;
  [[nodiscard]] const SolidMesh* solid_mesh() const override { return mesh_.solid(); }
  [[nodiscard]] int order() const override { return controls_.order; }
  [[nodiscard]] const Summary& summary() const override { return monitor_.summary(); }
  [[nodiscard]] const Team& team() const override { return solvers_.linear->team(); }
  [[nodiscard]] std::span<const int> own_cells() const override { return domain_->own_cells; }
  [[nodiscard]] std::vector<CellPoint> locate(Point position) const override;
  [[nodiscard]] std::vector<Location> locations(Position position) const override {
    return locator().touching(position);
  }
  [[nodiscard]] std::vector<OutputField> fields() const override { return output_fields(model_); }
  [[nodiscard]] std::vector<std::vector<double>>
  evaluate(std::span<const std::string> formulas, std::span<const CellPoint> points) const override;
  [[nodiscard]] std::vector<std::vector<double>>
  evaluate_at(std::span<const std::string> formulas,
              std::span<const Location> points) const override;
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
  [[nodiscard]] std::optional<Point> on_curve(int edge, double s) const override;

private:
  [[nodiscard]] const ShapedMesh& plane() const;
  AnyMesh read_mesh(std::optional<AnyMesh> given);
  Controls connect();
  void discretise();
  void find_steady_state();
  void follow_in_time(const TimePlan& plan);
  void measure();
  void check();
  [[nodiscard]] Instruments instruments();
  [[nodiscard]] const AnyLocator& locator() const;
  [[nodiscard]] Snapshot& snapshot() const;

  std::string title_;
  Value case_as_read_, case_;
  Options options_;
  Monitor monitor_;
  Loader loader_;
  mutable Model model_; ///< Evaluating a formula adds it to the graph.
  Solvers solvers_;
  AnyMesh mesh_;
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
  mutable std::optional<AnyLocator> locator_;
  mutable std::optional<Snapshot> snapshot_;
};

} // namespace thermovem
