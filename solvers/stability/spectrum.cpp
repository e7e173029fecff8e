// Shift-invert with a real shift s turns a rate lambda into w = s / (s - lambda). The modes that
// decay then fill the disc |w - 1/2| < 1/2, and those that grow lie outside it, where Arnoldi's
// method finds them first. They stand out only if |lambda| is near s. So the shift climbs from the
// slowest decay until nothing faster is left that grows or oscillates.
#include "solvers/stability/spectrum.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace thermovem {
namespace {

/// From one shift to the next. Each answers for the rates within the root of this, on either side.
constexpr double shift_ratio = 16;
/// So many shifts span 14 powers of ten, which is more than the rates of any mesh do.
constexpr int most_shifts = 12;
/// Arnoldi's steps between two looks at its values.
constexpr int steps_per_look = 20;
/// The steps at one shift: of a quick and of a thorough search, and while a mode seems to grow.
/// The wake of a cylinder shows its oscillation after 60, and gives six digits of it after 160.
constexpr int most_quick_steps = 20;
constexpr int most_thorough_steps = 140;
constexpr int most_steps = 300;

/// A mode is found when its residual is this share of its distance from the disc's rim. The margin
/// is wide, because transport makes the error of an eigenvalue far larger than its residual.
constexpr double found_share = 1e-5;
/// When the steps are used up, this share is enough, if the last steps have also changed the rate
/// by less than this share of the growth. Values that transport makes up keep wandering.
constexpr double credible_share = 0.05;
/// A distance from the rim below this is within the round-off of the factors: the mode is neutral.
constexpr double neutral_distance = 1e-7;
/// Values nearer to zero stand for all the rates that are far above the shift, not for any one.
constexpr double least_meaningful = 0.02;

/// A Ritz value, read as a rate.
struct Estimate {
  Estimate(const RitzValue& of, double shift)
      : ritz(of), rate(shift * (1.0 - 1.0 / of.value)),
        error(shift * of.residual / std::norm(of.value)), speed(std::abs(rate) / shift),
        beyond_rim(std::abs(of.value - 0.5) - 0.5) {}

  [[nodiscard]] bool is_meaningful() const { return std::abs(ritz.value) > least_meaningful; }
  [[nodiscard]] bool is_found() const {
    return is_meaningful() &&
           ritz.residual <= found_share * std::max(std::abs(beyond_rim), neutral_distance);
  }
  [[nodiscard]] bool is_credible(std::span<const Estimate> earlier) const {
    return is_meaningful() && ritz.residual <= credible_share * std::abs(beyond_rim) &&
           std::ranges::any_of(earlier, [&](const Estimate& other) {
             return std::abs(other.rate - rate) <= credible_share * std::abs(rate.real());
           });
  }
  [[nodiscard]] bool grows() const { return beyond_rim > neutral_distance; }
  [[nodiscard]] bool seems_to_grow() const {
    return is_meaningful() && grows() && beyond_rim > ritz.residual;
  }

  RitzValue ritz;
  std::complex<double> rate;
  double error; ///< Of the rate, roughly.
  double speed; ///< The rate's size over the shift.
  double beyond_rim;
};

class Scan {
public:
  Scan(Disturbances& disturbances, Effort effort) : disturbances_(disturbances), effort_(effort) {}

  /// Returns whether faster modes than this shift can tell apart may grow.
  bool look_near(double shift, bool is_lowest) {
    const std::unique_ptr<Arnoldi> search =
        disturbances_.search(disturbances_.shift_invert(shift), most_steps);
    std::vector<Estimate> estimates;
    std::vector<Estimate> earlier;
    for (bool goes_on = true; goes_on;) {
      goes_on = search->extend(steps_per_look);
      earlier = std::exchange(estimates, {});
      for (const RitzValue& value : search->values()) {
        if (estimates.emplace_back(value, shift).is_found()) {
          keep(estimates.back(), *search);
        }
      }
      goes_on = goes_on && std::ranges::any_of(estimates, [&](const Estimate& estimate) {
                  return may_lead(estimate, search->steps(), is_lowest);
                });
    }
    for (const Estimate& estimate : estimates) {
      if (estimate.is_credible(earlier)) {
        keep(estimate, *search);
      }
    }
    return std::ranges::any_of(estimates, [](const Estimate& estimate) {
      return estimate.is_meaningful() && estimate.speed > 1 &&
             (estimate.grows() || std::abs(estimate.rate.imag()) > -0.5 * estimate.rate.real());
    });
  }

  Spectrum spectrum;

private:
  void keep(const Estimate& estimate, const Arnoldi& search) {
    const auto improve = [&](Mode& best) {
      if (estimate.rate.real() - estimate.error > best.rate.real()) {
        best = Mode{estimate.rate, estimate.grows(), disturbances_.mode(search, estimate.ritz)};
      }
    };
    improve(spectrum.leading);
    if (estimate.grows() && estimate.rate.imag() == 0) {
      improve(spectrum.monotone);
    }
  }

  /// Whether more steps at this shift may turn the estimate into the leading mode.
  [[nodiscard]] bool may_lead(const Estimate& estimate, int steps, bool is_lowest) const {
    const double reach = std::sqrt(shift_ratio);
    if (estimate.is_found() || estimate.speed > reach ||
        (estimate.speed < 1 / reach && !is_lowest)) {
      return false;
    }
    if (steps >= (effort_ == Effort::quick ? most_quick_steps : most_thorough_steps) &&
        !estimate.seems_to_grow()) {
      return false;
    }
    return estimate.rate.real() + estimate.error > spectrum.leading.rate.real();
  }

  Disturbances& disturbances_;
  Effort effort_;
};

} // namespace

Spectrum find_spectrum(Disturbances& disturbances, Effort effort) {
  if (disturbances.decay_rates().empty()) {
    return {};
  }
  const auto [slowest, fastest] = std::ranges::minmax(disturbances.decay_rates());
  Scan scan(disturbances, effort);
  // Not the decay rate itself, which in a symmetric case may be a growth rate too.
  double shift = 2.7 * slowest;
  for (int count = 0; count < most_shifts; ++count, shift *= shift_ratio) {
    if (!scan.look_near(shift, count == 0) && shift > fastest) {
      break;
    }
  }
  return std::move(scan.spectrum);
}

std::optional<std::vector<double>> find_onset_mode(Disturbances& disturbances) {
  // The mode is only a start, so it may hold this much of others.
  constexpr double rough_residual = 1e-3;
  const std::unique_ptr<Arnoldi> search =
      disturbances.search(disturbances.feedback(), most_thorough_steps / 2);
  for (bool goes_on = true; goes_on;) {
    goes_on = search->extend(steps_per_look);
    const auto best = std::ranges::max_element(search->values(), {},
                                               [](const RitzValue& of) { return of.value.real(); });
    if (best != search->values().end() && best->residual < rough_residual * best->value.real()) {
      return best->value.real() > 1 && best->value.imag() == 0
                 ? std::optional(disturbances.mode(*search, *best))
                 : std::nullopt;
    }
  }
  return std::nullopt;
}

} // namespace thermovem
