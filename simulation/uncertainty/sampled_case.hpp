// A steady case, solved at one draw after another. Its spaces and its factors are kept, and each
// solve starts from the nearer of the last solution and the one at the centre.
#pragma once

#include "simulation/meshed_case.hpp"
#include "simulation/uncertainty/campaign.hpp"
#include "simulation/uncertainty/field_projection.hpp"
#include "simulation/uncertainty/random_inputs.hpp"

#include <memory>
#include <optional>
#include <vector>

namespace thermovem::uncertainty {

/// The whole team makes every call.
class SampledCase final : public Experiment {
public:
  /// On the mesh of `plain`, and at its order. Both arguments must outlive it.
  SampledCase(MeshedCase& plain, RandomInputs& random, bool with_fields);

  Sample centre() override;
  Sample at(const Draw& draw) override;
  std::vector<double> least_noise() override;
  std::vector<std::vector<double>> gradients() override;

  /// These three are empty unless it is made with its fields.
  [[nodiscard]] const std::vector<OutputField>& fields() const { return fields_; }
  [[nodiscard]] const std::optional<FieldProjection>& projection() const { return projection_; }
  [[nodiscard]] const std::vector<double>& centre_fields() const { return centre_fields_; }

private:
  void set(const Draw& draw);
  void solve_afresh(const Draw& draw);
  /// Carries the solution at one draw to another, in steps if need be. False if it cannot.
  bool follow(Draw from, const Draw& to);
  void solve_at(const Draw& draw);
  /// Of the state, which has just been solved for.
  Sample measure();
  void return_to_centre();

  RandomInputs& random_;
  std::unique_ptr<MeshedCase> case_;
  std::vector<OutputField> fields_;
  std::optional<FieldProjection> projection_;
  std::vector<double> centre_state_, centre_fields_, centre_quantities_;
  Draw last_; ///< That whose solution the state is.
  int measured_ = 0;
};

} // namespace thermovem::uncertainty
