// The prescribed values of one field, and the way to make any state meet them.
#pragma once

#include "framework/assembly/sampler.hpp"
#include "spaces/flux_tree.hpp"

namespace thermovem {

class BoundaryValues {
public:
  BoundaryValues(const Discretisation& discretisation, int field);

  [[nodiscard]] const Constraints& constraints() const { return constraints_; }
  /// Of a velocity.
  [[nodiscard]] const FluxTree& tree() const { return *tree_; }

  /// Evaluates the data, if they may have changed. Refuses a net flow into a closed piece.
  void update(const State& state);
  /// Sets the prescribed values. A velocity is also made to slide along slip walls and to be
  /// divergence-free, by a change that need not be smooth.
  void impose(std::span<double> values) const;
  /// The mean of the prescribed nodal values, if there are any.
  [[nodiscard]] std::optional<double> mean() const;

private:
  /// The flow out through a fixed side, as the data have it.
  struct Flow {
    const Constraints::Side* side;
    double outflow;
    double doubt; ///< Of the quadrature and of round-off.
  };

  void evaluate(const State& state, std::span<const Constraints::Side> sides,
                std::span<double> values, std::vector<Flow>& flows);
  void balance(std::vector<Flow>& flows) const;
  void impose_slip(std::span<double> values) const;

  const Discretisation& discretisation_;
  const DofMap& map_;
  Constraints constraints_;
  std::optional<FluxTree> tree_;
  std::map<const Condition*, Sampler> samplers_;
  bool depends_on_state_ = false, depends_on_model_ = false;
  int revision_ = -1;
  std::vector<std::pair<int, double>> prescribed_;
};

} // namespace thermovem
