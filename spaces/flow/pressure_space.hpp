// The pressure of a divergence-free velocity: a polynomial of degree k - 1 in each cell.
#pragma once

#include "spaces/flow/velocity_space.hpp"

namespace thermovem {

class PressureSpace final : public FieldSpace {
public:
  PressureSpace(const Discretisation& discretisation, int field, int first)
      : FieldSpace(discretisation, field, first),
        velocity_(velocity_space(discretisation, this->field().owner)) {}

  /// With a multiplier for each level that is free.
  [[nodiscard]] int free_count() const override;
  /// Gives the pressure a zero mean in each closed piece.
  void impose(std::span<double> values) const override;
  /// Cells share their means, of which one in each closed piece is held. The rest is needed only
  /// where the velocity's basis leaves the divergence moments free.
  [[nodiscard]] Subspace basis(bool with_multiplier) const override;
  void recover(std::span<const double> residual, std::span<double> values) const override;
  void fix_gauge_transposed(std::span<double> gradient) const override;
  void recover_transposed(std::span<const double> gradient,
                          std::span<double> by_residual) const override;

private:
  const VelocitySpace& velocity_;
};

} // namespace thermovem
