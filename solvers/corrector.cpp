#include "solvers/corrector.hpp"

#include "solvers/linear/gmres.hpp"
#include "solvers/linear/vectors.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace thermovem {
namespace {

/// A guess below this share of the tolerance needs no GMRES: it passes even if it is half too
/// small.
constexpr double negligible_guess = 0.5;
/// A cycle may make a step look tens of times smaller than it is, so its guess must be far smaller.
constexpr double negligible_cycle_guess = 0.01;
/// A cycle rounds to single precision, so GMRES cannot gain more than this in one solve.
constexpr double tightest_cycle_accuracy = 1e-5;
/// GMRES knows its residual only if round-off leaves the cycle linear, so a fresh cycle's answer is
/// checked. Its residual may be this many times the target, or this share of the right-hand side.
constexpr double residual_margin = 10, cycle_noise = 1e-3;
/// After a correction below this size the Jacobian has hardly changed, so factors that worked for
/// it still work.
constexpr double nearby_correction = 0.01;
/// The relative error that any step may have. A fixed-point sweep, or a step of Newton's method far
/// from the solution, gains no more than this factor anyway.
constexpr double loosest_step_accuracy = 0.05;
/// An error below this share of the tolerance does not decide whether the next step passes.
constexpr double negligible_step_error = 0.3;
/// The line search refuses a full step that leaves more than this share of the problem. Old factors
/// may be to blame for that, so they are not used again.
constexpr double poor_contraction = 0.75;

} // namespace

Corrector::Corrector(Equations& equations, FieldNorms& norms, const std::vector<int>& physics,
                     std::vector<int> fields, bool saddle_point, std::vector<Preconditioner*> parts)
    : equations_(equations), norms_(norms), fields_(std::move(fields)),
      has_feedback_(inputs_name(equations.setup().model, physics, fields_)),
      lineariser_(equations, norms, physics),
      factors_(equations, physics, saddle_point, std::move(parts)),
      round_off_(equations, norms, lineariser_, factors_, fields_) {}

void Corrector::start() {
  invalidate();
  round_off_.start();
  last_size_ = 1;
}

double Corrector::norm(std::span<const double> step) const {
  return std::sqrt(norms_.dot(fields_, step, step));
}

void Corrector::invalidate() {
  probe_is_current_ = false;
  fresh_step_.clear();
}

void Corrector::correct(bool through_inputs, std::span<double> step) {
  // A coupling whose line search has failed asks again, in the hope of fresher factors.
  if (!fresh_step_.empty() && through_inputs == through_inputs_ && equations_.is_at(last_.values) &&
      factors_.own().has_factors()) {
    std::ranges::copy(fresh_step_, step.begin());
    return;
  }
  fresh_step_.clear();
  // A line search has usually posed this very problem already.
  const bool known = std::exchange(probe_is_current_, false) && through_inputs == through_inputs_ &&
                     equations_.is_at(probe_.values);
  through_inputs_ = through_inputs;
  if (known) {
    std::swap(last_, probe_);
  } else {
    lineariser_.pose(trial(), last_);
  }
  solve(known, step);
  if (!std::isfinite(norms_.largest(fields_, step))) {
    factors_.own().release();
    throw NotConverged("a correction is not finite");
  }
  for (const int field : fields_) {
    norms_.rescale(field, last_.values, step);
  }
  round_off_.record(last_);
  last_size_ = norms_.largest(fields_, step);
  if (was_fresh_ && !factors_.is_exact()) {
    fresh_step_.assign(step.begin(), step.end());
  }
}

void Corrector::solve(bool has_guess, std::span<double> step) {
  const bool first = !factors_.has_factorised();
  for (bool fresh = !factors_.serves(equations_.state());; fresh = true) {
    if (fresh) {
      factors_.renew(through_inputs_, equations_.state());
      has_guess = false;
    }
    if (!has_guess) {
      factors_.guess(last_);
    }
    for (const int field : fields_) {
      norms_.rescale(field, last_.values, last_.guess);
    }
    if (!has_guess) {
      round_off_.inspect(trial(), last_);
    }
    std::ranges::copy(last_.guess, step.begin());
    was_fresh_ = fresh;
    if (stays_at_rest(step)) {
      return;
    }
    // Fresh factors solve their own matrix, which CheckedFactors sees to. GMRES then only makes up
    // for its round-off, and for the very first factors the next correction does that.
    const Outcome outcome =
        fresh && first && factors_.is_exact() ? Outcome::solved : iterate(fresh, step);
    if (outcome == Outcome::solved) {
      return;
    }
    // A fluid at rest under gravity has a guess whose velocity is only the pressure's round-off.
    // Once that pressure is in place, a new cycle can show whether it is sound.
    const auto is_zero = [&](int field) { return norms_.absolute(field, last_.values) == 0; };
    if (outcome == Outcome::noisy && std::ranges::any_of(fields_, is_zero)) {
      std::ranges::copy(last_.guess, step.begin());
      factors_.retire();
      return;
    }
    if (fresh && !factors_.is_exact()) {
      if (!factors_.own().strengthen()) {
        throw factors_.own().stalled();
      }
    } else if (fresh && !factors_.own().fall_back(
                            "the divergence-free system is too badly conditioned on this mesh")) {
      // The step is the best there is, but a failed solve must not pass for convergence.
      if (norms_.largest(fields_, step) <= norms_.tolerance()) {
        std::ranges::copy(last_.guess, step.begin());
      }
      return;
    }
  }
}

/// Buoyancy and transport magnify the round-off of a stratified fluid's velocity by the Rayleigh
/// number in each iteration. So a velocity that is zero, and has no reason to move, is left so.
bool Corrector::stays_at_rest(std::span<double> step) {
  const Discretisation& discretisation = equations_.discretisation();
  const auto resting = std::ranges::find_if(fields_, [&](int field) {
    return discretisation.field(field).multiplier >= 0 &&
           norms_.absolute(field, last_.values) == 0 && norms_.absolute(field, last_.lift) == 0;
  });
  // In time, round-off is what sets an unstable fluid in motion.
  if (resting == fields_.end() || equations_.state().rate_factor != 0 ||
      factors_.own().is_saddle_point()) {
    return false;
  }
  const auto is_settled = [&](int field) {
    return field == *resting ||
           norms_.relative(field, step) <= negligible_cycle_guess * norms_.tolerance();
  };
  if (!std::ranges::all_of(fields_, is_settled) ||
      !round_off_.is_balanced(*resting, trial(), last_)) {
    return false;
  }
  std::ranges::fill(discretisation.space(*resting).part(step), 0);
  return true;
}

double Corrector::allowed_error(bool fresh, double size) const {
  // An error of the order of the step's square keeps Newton's method quadratic.
  double accuracy = through_inputs_ && !(fresh && factors_.is_exact())
                        ? std::min(loosest_step_accuracy, size)
                        : loosest_step_accuracy;
  if (!factors_.is_exact()) {
    // Without feedback the equations are most likely linear, and one long solve beats many short.
    accuracy = std::max(has_feedback_ ? accuracy : 0, tightest_cycle_accuracy);
  }
  return std::max(accuracy * size, std::min(negligible_step_error * norms_.tolerance(),
                                            loosest_step_accuracy * size));
}

Corrector::Outcome Corrector::iterate(bool fresh, std::span<double> step) {
  const double size = norm(step);
  const bool is_exact = factors_.is_exact();
  // Old factors may make any step look small, unless they have just been seen to work nearby.
  if (size <= (is_exact ? negligible_guess : negligible_cycle_guess) * norms_.tolerance() &&
      (fresh || last_size_ < nearby_correction)) {
    return Outcome::solved;
  }
  const State state = equations_.state();
  const Trial varied = trial();
  std::vector<double> product(step.size());
  Gmres gmres;
  gmres.apply = [&](std::span<const double> direction, std::span<double> result) {
    lineariser_.apply(varied, state, direction, product);
    factors_.solve(product, result);
    scale(-1, result);
  };
  gmres.dot = [&](std::span<const double> a, std::span<const double> b) {
    return norms_.dot(fields_, a, b);
  };
  gmres.target = allowed_error(fresh, size);
  const double digits = std::max(1.0, std::log10(size / gmres.target));
  gmres.limit =
      fresh && !is_exact ? factors_.own().most_iterations() : factors_.most_iterations(digits);
  if (!is_exact) {
    gmres.patience = gmres.limit / 3;
    gmres.doubted_norm = std::sqrt(fields_.size()) * norms_.tolerance(); // It might pass.
  }

  add(-1, last_.lift, step);
  const bool is_untried = fresh && !is_exact;
  const std::vector<double> right(step.begin(), is_untried ? step.end() : step.begin());
  const Gmres::Result result = gmres.solve(step);
  Outcome outcome = result.converged ? Outcome::solved : Outcome::stalled;
  if (is_untried && result.converged) {
    std::vector<double> left(step.size());
    gmres.apply(step, left);
    add(-1, right, left);
    if (!(norm(left) <= std::max(residual_margin * gmres.target, cycle_noise * norm(right)))) {
      outcome = Outcome::noisy;
    }
  }
  add(1, last_.lift, step);
  factors_.charge(result.iterations, digits);
  Monitor& monitor = equations_.setup().monitor;
  monitor.linear_iterations += result.iterations;
  monitor.longest_linear_solve = std::max(monitor.longest_linear_solve, result.iterations);
  return outcome;
}

double Corrector::contraction() {
  lineariser_.pose(trial(), probe_);
  factors_.guess(probe_);
  round_off_.inspect(trial(), probe_);
  probe_is_current_ = true;
  const double left = norm(probe_.guess);
  const double ratio = left <= norms_.tolerance() ? 0 : left / norm(last_.guess);
  if (ratio > poor_contraction && !was_fresh_) {
    factors_.retire();
  }
  return ratio;
}

} // namespace thermovem
