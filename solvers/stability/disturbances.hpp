// The equations of a small disturbance x of a steady state: M dx/dt + J x = 0.
// J is the Jacobian of a group of physics, and M that by the time derivatives.
#pragma once

#include "solvers/arnoldi/arnoldi.hpp"
#include "solvers/group.hpp"

namespace thermovem {

/// All vectors are as long as the state, and zero outside the group's unknown fields.
class Disturbances {
public:
  using Vector = std::vector<double>;
  using Map = std::function<Vector(const Vector&)>;

  /// The group must have just been solved. Its factors are taken over, so that no more memory is
  /// needed than for Newton's method.
  Disturbances(Equations& equations, Group& group);

  /// For each field that has a time derivative: how fast a smooth disturbance of it alone decays.
  [[nodiscard]] const std::vector<double>& decay_rates() const { return decay_rates_; }

  /// Factorises J + shift M, and returns the map shift (J + shift M)^-1 M. It is a step of implicit
  /// Euler, which multiplies a mode exp(lambda t) by shift / (shift - lambda).
  [[nodiscard]] Map shift_invert(double shift);
  /// Factorises D, which is J with frozen inputs, and returns the map I - D^-1 J. It tells what a
  /// disturbance feeds back to itself through the inputs.
  [[nodiscard]] Map feedback();

  /// Starts Arnoldi's method on the latest map, with each field in a unit that suits that map.
  [[nodiscard]] std::unique_ptr<Arnoldi> search(const Map& map, int most_steps);
  /// The real part of a mode that the latest search has found. Round-off does not decide its sign.
  [[nodiscard]] Vector mode(const Arnoldi& search, const RitzValue& value) const;

private:
  [[nodiscard]] const Space& space(std::size_t field) const {
    return equations_.discretisation().space(fields_[field]);
  }
  [[nodiscard]] double length_of(std::size_t field, const Vector& x) const;
  [[nodiscard]] Vector product(bool through_inputs, double rate_factor, const Vector& x) const;
  [[nodiscard]] Vector times_mass(double factor, const Vector& x) const;
  [[nodiscard]] Vector solve(const Vector& right) const;
  /// The same to full accuracy, for factors of the Jacobian with these settings.
  [[nodiscard]] Vector solve_exactly(bool through_inputs, double rate_factor,
                                     const Vector& right) const;
  /// Improves x by GMRES. Returns false if that stalls.
  [[nodiscard]] bool refine(const Map& matrix, const Vector& right, Vector& x) const;
  [[nodiscard]] std::span<double> part(std::size_t field, Vector& x) const;
  /// The field's part of x, with a length of 1 unless it is zero.
  [[nodiscard]] Vector alone(std::size_t field, Vector x) const;
  void balance_units(const Map& map);
  [[nodiscard]] Vector pack(Vector x) const;
  [[nodiscard]] Vector unpack(std::span<const double> packed) const;

  Equations& equations_;
  Group& group_;
  std::vector<int> fields_;
  Vector noise_;  ///< Random, and the same in every run.
  Vector smooth_; ///< Each field's part has a length of 1.
  std::vector<double> decay_rates_, units_;
};

} // namespace thermovem
