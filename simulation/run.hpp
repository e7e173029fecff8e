// One case, loaded, as the public interface sees it. It stays the same object while an adaptive run
// changes its mesh.
#pragma once

#include "simulation/accuracy/plan.hpp"
#include "simulation/description.hpp"
#include "simulation/meshed_case.hpp"

#include <thermovem/accuracy.hpp>

namespace thermovem {

class Simulation::Run final : public AnySolution, public AssessedSolution {
public:
  Run(std::string title, Value case_as_read, Options options);

  /// The same case with another value of a parameter, starting from this one's solution.
  [[nodiscard]] std::unique_ptr<Run> with_parameter(const std::string& name, double value) const;
  void start_from(const StoredState& state) { current_->start_from(state); }
  [[nodiscard]] StoredState stored_state() const { return current_->stored_state(); }
  void solve();
  /// See probe_at.
  [[nodiscard]] std::vector<double> probe(const std::string& formula,
                                          std::span<const Position> positions,
                                          std::optional<double> fill = {});

  [[nodiscard]] const Value& case_table() const { return context_.resolved_case; }
  [[nodiscard]] const Monitor& monitor() const { return context_.monitor; }
  [[nodiscard]] Loader& loader() { return context_.loader; }
  /// It is replaced by a solve to accuracy.tolerance, and the next three with it.
  [[nodiscard]] MeshedCase& current() { return *current_; }
  [[nodiscard]] Model& model() { return current_->model(); }
  [[nodiscard]] Equations& equations() { return current_->problem(); }
  [[nodiscard]] const AnyMesh& any_mesh() const { return current_->mesh(); }

  [[nodiscard]] const Mesh& mesh() const override;
  [[nodiscard]] const SolidMesh* solid_mesh() const override { return current_->mesh().solid(); }
  [[nodiscard]] int order() const override { return current_->order(); }
  [[nodiscard]] const Summary& summary() const override { return context_.monitor.summary(); }
  [[nodiscard]] const Team& team() const override { return current_->team(); }
  [[nodiscard]] std::span<const int> own_cells() const override {
    return current_->problem().setup().domain.own_cells;
  }
  [[nodiscard]] std::vector<CellPoint> locate(Point position) const override;
  [[nodiscard]] std::vector<Location> locations(Position position) const override {
    return current_->locator().touching(position);
  }
  [[nodiscard]] std::vector<OutputField> fields() const override {
    return output_fields(current_->model());
  }
  [[nodiscard]] std::vector<std::vector<double>>
  evaluate(std::span<const std::string> formulas, std::span<const CellPoint> points) const override;
  [[nodiscard]] std::vector<std::vector<double>>
  evaluate_at(std::span<const std::string> formulas,
              std::span<const Location> points) const override;
  [[nodiscard]] std::string title() const override { return title_; }
  [[nodiscard]] std::string resolved_case() const override;
  [[nodiscard]] std::string graph() const override { return current_->model().graph().dot; }
  [[nodiscard]] std::vector<std::array<std::string, 3>> wires() const override {
    return current_->model().graph().wires;
  }
  [[nodiscard]] std::vector<PluginUse> plugins() const override { return context_.loader.loaded(); }
  [[nodiscard]] std::string state() const override { return encode_state(stored_state()); }
  [[nodiscard]] std::vector<Warning> warnings() const override {
    return context_.monitor.warnings();
  }
  [[nodiscard]] Named<double> stability() const override { return current_->stability(); }
  [[nodiscard]] std::vector<std::string> fields_at_rest() const override;
  [[nodiscard]] std::optional<Point> on_curve(int edge, double s) const override;

  [[nodiscard]] const Accuracy& accuracy() const override { return accuracy_; }

private:
  [[nodiscard]] const ShapedMesh& plane() const;

  std::string title_;
  RunContext context_;
  std::unique_ptr<MeshedCase> current_;
  AccuracyPlan plan_;
  Accuracy accuracy_;
};

} // namespace thermovem
