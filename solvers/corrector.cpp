#include "solvers/corrector.hpp"

#include "solvers/linear/gmres.hpp"
#include "solvers/linear/vectors.hpp"

#include <algorithm>
#include <cmath>

namespace thermovem {

Corrector::Corrector(Equations& equations, FieldNorms& norms, std::vector<int> physics,
                     std::vector<int> fields, bool saddle_point, std::vector<Corrector*> parts)
    : equations_(equations), norms_(norms), physics_(std::move(physics)),
      fields_(std::move(fields)), parts_(std::move(parts)),
      own_(equations, physics_, saddle_point) {}

void Corrector::start() {
  trial_is_current_ = false;
  watches_.assign(fields_.size(), {});
  last_size_ = 1;
}

void Corrector::pose(Problem& problem) {
  const Monitor::Timer timer(equations_.setup().monitor, "residuals");
  const std::vector<double>& values = equations_.values;
  problem.values = problem.lift = values;
  const Trial trial = own_.trial(through_inputs_);
  for (const int field : trial.fields) {
    if (equations_.discretisation().dofs(field).components() > 0) {
      equations_.impose(field, problem.lift);
    } else {
      equations_.boundary(field - 1).tree().level_pressure(problem.lift);
    }
  }
  add(-1, values, problem.lift);

  const State state = equations_.state();
  problem.residual.resize(values.size());
  equations_.assembler().residual(physics_, state, problem.residual);
  if (std::ranges::any_of(trial.fields, [&](int field) {
        return norms_.absolute(field, problem.lift) > 1e-13 * norms_.absolute(field, values);
      })) {
    problem.guess.resize(values.size());
    equations_.assembler().derivative(physics_, trial, state, problem.lift, problem.guess);
    add(1, problem.guess, problem.residual);
  }
}

void Corrector::guess(Problem& problem) {
  problem.guess.resize(problem.values.size());
  precondition(problem.residual, problem.guess);
  add(1, problem.lift, problem.guess);
}

bool Corrector::borrows() const { return !has_factorised_ && !parts_.empty(); }

void Corrector::precondition(std::span<const double> residual, std::span<double> step) {
  std::ranges::fill(step, 0);
  if (!borrows()) {
    own_.solve(residual, step);
    return;
  }
  for (Corrector* part : parts_) {
    part->own_.solve(residual, step);
  }
}

double Corrector::unbalanced(int field, std::span<const double> residual) {
  double size = borrows() ? 0 : own_.unbalanced(field, residual);
  for (std::size_t i = 0; borrows() && i < parts_.size(); ++i) {
    size += parts_[i]->own_.unbalanced(field, residual);
  }
  return size;
}

void Corrector::factorise() {
  for (Corrector* part : parts_) {
    part->own_.release();
  }
  has_factorised_ = true;
  own_.factorise(through_inputs_, equations_.state());
}

void Corrector::correct(bool through_inputs, std::span<double> step) {
  const State state = equations_.state();
  // A line search has usually posed this very problem already.
  const bool known = std::exchange(trial_is_current_, false) && through_inputs == through_inputs_ &&
                     trial_.values == equations_.values;
  through_inputs_ = through_inputs;
  if (known) {
    std::swap(last_, trial_);
  } else {
    pose(last_);
  }
  const bool first = !has_factorised_;
  bool fresh =
      borrows() ? borrowed_iterations_ > 2 * own_.price() ||
                      !std::ranges::all_of(
                          parts_, [&](const Corrector* part) { return part->own_.serves(state); })
                : !own_.serves(state);
  for (bool guessed = known && !fresh;; fresh = true, guessed = false) {
    if (fresh) {
      factorise();
    }
    if (!guessed) {
      guess(last_);
    }
    for (const int field : fields_) {
      norms_.rescale(field, last_.values, last_.guess);
    }
    if (!guessed) {
      watch_for_round_off(last_);
    }
    std::ranges::copy(last_.guess, step.begin());
    was_fresh_ = fresh;
    // The next correction shows whether the very first factors were good.
    if ((fresh && first) || iterate(last_, fresh, step) ||
        (fresh &&
         !own_.fall_back("the divergence-free system is too badly conditioned on this mesh"))) {
      break;
    }
  }
  if (!std::isfinite(norms_.largest(fields_, step))) {
    own_.release();
    throw NotConverged("a correction is not finite");
  }
  for (std::size_t i = 0; i < fields_.size(); ++i) {
    norms_.rescale(fields_[i], last_.values, step);
    watches_[i].last_change = norms_.absolute(fields_[i], last_.guess);
    --watches_[i].trusted_for;
  }
  last_size_ = norms_.largest(fields_, step);
}

bool Corrector::iterate(const Problem& problem, bool fresh, std::span<double> step) {
  const double size = std::sqrt(norms_.dot(fields_, step, step));
  const double tolerance = norms_.tolerance();
  // Old factors may make any step look small, unless they have just been seen to work nearby.
  if (size <= 0.5 * tolerance && (fresh || last_size_ < 0.01)) {
    return true;
  }
  const State state = equations_.state();
  const Trial trial = own_.trial(through_inputs_);
  std::vector<double> product(step.size());
  Gmres gmres;
  gmres.apply = [&](std::span<const double> direction, std::span<double> result) {
    {
      const Monitor::Timer timer(equations_.setup().monitor, "derivatives");
      equations_.assembler().derivative(physics_, trial, state, direction, product);
    }
    precondition(product, result);
    scale(-1, result);
  };
  gmres.dot = [&](std::span<const double> a, std::span<const double> b) {
    return norms_.dot(fields_, a, b);
  };
  // An error of the order of the step's square keeps Newton's method quadratic. A fixed-point sweep
  // gains no more than a factor anyway.
  constexpr double sweep_accuracy = 0.05;
  const double accuracy =
      through_inputs_ && !fresh ? std::min(sweep_accuracy, size) : sweep_accuracy;
  gmres.target = std::max(accuracy * size, std::min(0.3 * tolerance, sweep_accuracy * size));
  gmres.limit = own_.price();

  add(-1, problem.lift, step);
  const Gmres::Result result = gmres.solve(step);
  add(1, problem.lift, step);
  own_.charge(std::max(0, result.iterations - 1));
  borrowed_iterations_ += result.iterations;
  return result.converged;
}

/// When a field's changes stop shrinking, measures whether they are round-off.
void Corrector::watch_for_round_off(const Problem& problem) {
  bool suspect = false;
  for (std::size_t i = 0; i < fields_.size(); ++i) {
    const Watch& watch = watches_[i];
    const double change = norms_.absolute(fields_[i], problem.guess);
    const double relative = norms_.relative(fields_[i], problem.guess);
    const bool stalls = watch.last_change > 0
                            ? change > 0.5 * watch.last_change
                            : relative > 0.3 && norms_.absolute(fields_[i], problem.values) > 0;
    const bool far_above = watch.trusted_for > 0 && change > 1e3 * watch.round_off;
    suspect = suspect || (stalls && relative > norms_.tolerance() && !far_above);
  }
  if (!suspect) {
    return;
  }
  Problem noise = round_off_of(problem);
  guess(noise);
  for (std::size_t i = 0; i < fields_.size(); ++i) {
    const int field = fields_[i];
    const double round_off = norms_.absolute(field, noise.guess);
    const double noise_force = unbalanced(field, noise.residual);
    watches_[i].round_off = round_off;
    watches_[i].trusted_for = 6;
    // A nearly singular Jacobian magnifies round-off too, but leaves the residual large. And a
    // field that is mostly round-off must owe that to its loads: if it owes it to its own size, the
    // iteration has blown up.
    const bool reached = norms_.absolute(field, problem.guess) < 30 * round_off &&
                         unbalanced(field, problem.residual) <= 1e3 * noise_force &&
                         (round_off <= 1e-6 * norms_.absolute(field, problem.values) ||
                          noise_force <= 1e3 * noise_force_without(field, problem));
    norms_.set_round_off(field, reached ? round_off : 0);
  }
}

/// The difference between the problem and the same one at a state that differs in its last digits.
/// Its lift includes the shift of the state.
Corrector::Problem Corrector::round_off_of(const Problem& problem) {
  equations_.values = problem.values;
  scale(1 + 4e-15, equations_.values);
  // A fluid at rest has no digits to change. Its pressure has, and the step does not depend on it.
  for (const int field : fields_) {
    if (equations_.discretisation().dofs(field).components() == dimension &&
        !own_.is_saddle_point()) {
      equations_.boundary(field).tree().correct_pressure(problem.residual, equations_.values);
    }
  }
  Problem difference;
  try {
    pose(difference);
  } catch (const OutOfRange&) {
    difference = problem; // The state is on the very edge of a range, so nothing can be learnt.
  }
  equations_.values = problem.values;
  add(-1, problem.values, difference.values);
  add(-1, problem.lift, difference.lift);
  add(1, difference.values, difference.lift);
  add(-1, problem.residual, difference.residual);
  return difference;
}

double Corrector::noise_force_without(int field, const Problem& problem) {
  const DofMap& map = equations_.discretisation().dofs(field);
  std::fill(&equations_.values[map.first()], equations_.values.data() + map.end(), 0);
  double force = 0;
  try {
    Problem at_zero;
    pose(at_zero);
    force = unbalanced(field, round_off_of(at_zero).residual);
  } catch (const OutOfRange&) {
    // A field that may not be zero is not mostly round-off.
  }
  equations_.values = problem.values;
  return force;
}

double Corrector::contraction() {
  pose(trial_);
  guess(trial_);
  watch_for_round_off(trial_);
  trial_is_current_ = true;
  const double left = std::sqrt(norms_.dot(fields_, trial_.guess, trial_.guess));
  const double ratio = left <= norms_.tolerance()
                           ? 0
                           : left / std::sqrt(norms_.dot(fields_, last_.guess, last_.guess));
  if (ratio > 0.75 && !was_fresh_) {
    own_.charge(own_.price());
    borrowed_iterations_ += 3 * own_.price();
  }
  return ratio;
}

} // namespace thermovem
