// Adds up the quantities `time_integral` from the stages of a time stepper.
#pragma once

#include "simulation/measures/quantities.hpp"
#include "solvers/time_stepper.hpp"

namespace thermovem {

class TimeIntegrals {
public:
  /// The stepper must not step after this is gone.
  TimeIntegrals(Quantities& quantities, Equations& equations, TimeStepper& stepper);
  TimeIntegrals(const TimeIntegrals&) = delete;
  TimeIntegrals& operator=(const TimeIntegrals&) = delete;

  /// Gives the sums to the quantities. A step that fails before this adds nothing.
  void keep_step() { quantities_.integrals = sums_; }

private:
  [[nodiscard]] std::vector<double> shares(double weight) const;
  void add_impulse(double weight);

  Quantities& quantities_;
  Equations& equations_;
  Named<double> sums_;
  std::vector<double> first_impulse_;
};

} // namespace thermovem
