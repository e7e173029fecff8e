// Implicit Euler steps, of one linear solve each. Long steps would be Newton's method, which
// returns to an unstable state as readily as to a stable one. So they are kept short while the
// state leaves.
#include "solvers/stability/departure.hpp"

#include "solvers/linear/vectors.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace thermovem {
namespace {

/// One over the step, as a multiple of the growth rate. Each step then doubles the disturbance.
constexpr double doubling_rate = 2;
/// The state is still leaving while a step adds this share to its distance from where it was.
constexpr double leaving_share = 0.1;
/// The first steps also take out what the disturbance holds of decaying modes.
constexpr int least_leaving_steps = 2;
/// The share of its problem that a step should leave unsolved, and the most that it may.
constexpr double aimed_contraction = 0.3;
constexpr double worst_contraction = 0.8;
/// So many shorter tries of one step cut it at least four thousand times.
constexpr int most_rejections = 12;
/// Newton's method takes over when a step longer than the time of growth changes less than this.
/// If it fails, it is tried again from closer.
constexpr double first_settled_change = 0.02;

void follow(CoupledSystem& system, std::span<const double> disturbance, double growth_rate) {
  const std::span<double> state = system.state();
  std::vector<double> distance(disturbance.begin(), disturbance.end());
  std::vector<double> step(state.size());
  add(1, disturbance, state);
  double rate = doubling_rate * growth_rate;
  double settled_change = first_settled_change;
  bool settled = false;
  for (int steps = 0, rejections = 0; rejections < most_rejections;) {
    system.correction({.pseudo_rate = settled ? 0 : rate}, step);
    const std::vector<double> before(state.begin(), state.end());
    add(1, step, state);
    const double left = system.contraction();
    if (left > worst_contraction && !(settled && system.size(step) <= system.tolerance())) {
      std::ranges::copy(before, state.begin());
      if (std::exchange(settled, false)) {
        settled_change /= 4;
      } else {
        rate *= std::clamp(2 * std::sqrt(left), 2.0, 10.0);
      }
      ++rejections;
      continue;
    }
    rejections = 0;
    if (system.finish_iteration(settled ? "newton" : "pseudo-time", step)) {
      return;
    }
    const bool is_leaving =
        ++steps <= least_leaving_steps ||
        system.dot(step, distance) > leaving_share * system.dot(distance, distance);
    add(1, step, distance);
    settled = settled || (rate < growth_rate && system.size(step) < settled_change);
    const double least_rate = is_leaving ? std::min(rate, doubling_rate * growth_rate) : 0;
    rate = std::max(least_rate, rate * std::clamp(std::sqrt(left / aimed_contraction), 0.25, 1.5));
  }
  throw NotConverged("steps in pseudo-time make no progress");
}

} // namespace

int depart(Group& group, std::span<const double> disturbance, double growth_rate,
           const Attempt& attempt) {
  return group.solve(attempt,
                     [&](CoupledSystem& system) { follow(system, disturbance, growth_rate); });
}

} // namespace thermovem
