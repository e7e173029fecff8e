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
      lineariser_(equations, norms, physics),
      factors_(equations, physics, saddle_point, std::move(parts)),
      round_off_(equations, norms, lineariser_, factors_, fields_) {}

void Corrector::start() {
  probe_is_current_ = false;
  round_off_.start();
  last_size_ = 1;
}

double Corrector::norm(std::span<const double> step) const {
  return std::sqrt(norms_.dot(fields_, step, step));
}

void Corrector::correct(bool through_inputs, std::span<double> step) {
  // A line search has usually posed this very problem already.
  const bool known = std::exchange(probe_is_current_, false) && through_inputs == through_inputs_ &&
                     probe_.values == equations_.values;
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
    // Fresh factors solve their own matrix, which CheckedFactors sees to. GMRES then only makes up
    // for its round-off, and for the very first factors the next correction does that.
    if ((fresh && first) || iterate(fresh, step)) {
      return;
    }
    if (fresh && !factors_.own().fall_back(
                     "the divergence-free system is too badly conditioned on this mesh")) {
      // The step is the best there is, but a failed solve must not pass for convergence.
      if (norms_.largest(fields_, step) <= norms_.tolerance()) {
        std::ranges::copy(last_.guess, step.begin());
      }
      return;
    }
  }
}

bool Corrector::iterate(bool fresh, std::span<double> step) {
  const double size = norm(step);
  const double tolerance = norms_.tolerance();
  // Old factors may make any step look small, unless they have just been seen to work nearby.
  if (size <= negligible_guess * tolerance && (fresh || last_size_ < nearby_correction)) {
    return true;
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
  // An error of the order of the step's square keeps Newton's method quadratic.
  const double accuracy =
      through_inputs_ && !fresh ? std::min(loosest_step_accuracy, size) : loosest_step_accuracy;
  gmres.target = std::max(
      accuracy * size, std::min(negligible_step_error * tolerance, loosest_step_accuracy * size));
  gmres.limit = factors_.own().cost();

  add(-1, last_.lift, step);
  const Gmres::Result result = gmres.solve(step);
  add(1, last_.lift, step);
  factors_.charge(result.iterations);
  return result.converged;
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
