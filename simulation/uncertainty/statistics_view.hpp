// The means and the deviations of the fields, as a solution that any writer can show.
#pragma once

#include "simulation/uncertainty/sampled_case.hpp"

#include <thermovem/solid_solution.hpp>
#include <thermovem/uncertainty.hpp>

#include <string>
#include <vector>

namespace thermovem::uncertainty {

class StatisticsView final : public AnySolution, public UncertainSolution {
public:
  /// `plain` tells of the mesh and the case. The references must outlive it.
  StatisticsView(const AnySolution& plain, const SampledCase& sampled, FieldMoments moments,
                 const Uncertainty& uncertainty, const std::vector<Warning>& warnings);

  [[nodiscard]] const Uncertainty& uncertainty() const override { return uncertainty_; }
  [[nodiscard]] const Summary& summary() const override { return summary_; }
  [[nodiscard]] std::vector<Warning> warnings() const override { return warnings_; }
  [[nodiscard]] std::vector<OutputField> fields() const override { return fields_; }
  [[nodiscard]] std::vector<std::vector<double>>
  evaluate(std::span<const std::string> formulas, std::span<const CellPoint> points) const override;
  [[nodiscard]] std::vector<std::vector<double>>
  evaluate_at(std::span<const std::string> formulas,
              std::span<const Location> points) const override;
  [[nodiscard]] std::string state() const override;

  [[nodiscard]] const Mesh& mesh() const override { return plain_.mesh(); }
  [[nodiscard]] const SolidMesh* solid_mesh() const override { return plain_.solid_mesh(); }
  [[nodiscard]] int order() const override { return plain_.order(); }
  [[nodiscard]] const Team& team() const override { return plain_.team(); }
  [[nodiscard]] std::span<const int> own_cells() const override { return plain_.own_cells(); }
  [[nodiscard]] std::vector<CellPoint> locate(Point at) const override { return plain_.locate(at); }
  [[nodiscard]] std::vector<Location> locations(Position at) const override {
    return plain_.locations(at);
  }
  [[nodiscard]] std::string title() const override { return plain_.title(); }
  [[nodiscard]] std::string resolved_case() const override { return plain_.resolved_case(); }
  [[nodiscard]] std::string graph() const override { return plain_.graph(); }
  [[nodiscard]] std::vector<std::array<std::string, 3>> wires() const override {
    return plain_.wires();
  }
  [[nodiscard]] std::vector<PluginUse> plugins() const override { return plain_.plugins(); }
  [[nodiscard]] std::optional<Point> on_curve(int edge, double s) const override {
    return plain_.on_curve(edge, s);
  }

private:
  /// What a name in a formula stands for: the mean of one of the projection's formulas, or the
  /// deviation of some of them together.
  struct Moment {
    bool is_deviation;
    int first, count;
  };

  [[nodiscard]] Expression meaning_of(Expressions& expressions, const std::string& name) const;
  /// At points of one cell, whose polynomials are given.
  void evaluate_moment(const Moment& moment, int cell, const Matrix& polynomials,
                       double* values) const;

  const AnySolution& plain_;
  const FieldProjection& projection_;
  FieldMoments moments_;
  const Uncertainty& uncertainty_;
  const std::vector<Warning>& warnings_;
  Summary summary_;
  std::vector<OutputField> fields_;
  Named<Moment> names_;
};

} // namespace thermovem::uncertainty
