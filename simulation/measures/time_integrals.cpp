#include "simulation/measures/time_integrals.hpp"

#include "solvers/linear/vectors.hpp"

#include <cmath>

namespace thermovem {

TimeIntegrals::TimeIntegrals(Quantities& quantities, Equations& equations, TimeStepper& stepper)
    : quantities_(quantities), equations_(equations), sums_(quantities.integrals) {
  if (sums_.empty()) {
    return;
  }
  stepper.on_impulse = [this](double weight) { add_impulse(weight); };
  stepper.on_stage = [this](double weight) {
    const std::vector<double> added = shares(weight);
    for (std::size_t i = 0; i < added.size(); ++i) {
      sums_[i].second += added[i];
    }
  };
}

std::vector<double> TimeIntegrals::shares(double weight) const {
  const Monitor::Timer timer(equations_.setup().monitor, "quantities");
  Snapshot stage(equations_);
  std::vector<double> values = quantities_.integrands(stage);
  scale(weight, values);
  return values;
}

/// A sudden start gives a force a finite impulse. Its square has none, and nor has anything that
/// stays finite; those differ by a factor of two between the instant's two lengths.
void TimeIntegrals::add_impulse(double weight) {
  if (first_impulse_.empty()) {
    first_impulse_ = shares(weight);
    return;
  }
  const std::vector<double> second = shares(weight);
  for (std::size_t i = 0; i < second.size(); ++i) {
    if (std::abs(second[i] - first_impulse_[i]) < 0.1 * std::abs(second[i])) {
      sums_[i].second += 2 * first_impulse_[i] - second[i];
    }
  }
}

} // namespace thermovem
