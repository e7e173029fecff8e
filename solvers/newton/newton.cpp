// The monolithic coupling: Newton's method on all physics at once, with a line search. From a poor
// start it tries in turn: fixed-point sweeps first, Newton's method alone, and steps in
// pseudo-time.
#include <thermovem/distributed.hpp>

#include <algorithm>
#include <cmath>
#include <exception>
#include <functional>
#include <vector>

namespace {

using namespace thermovem;

enum class Outcome { converged, settled, stuck, diverged };

/// Sweeps have diverged if so many in a row have changed every physics by more than this share.
constexpr int most_wild_sweeps = 5;
constexpr double wild_change = 0.5;

class Iteration {
public:
  explicit Iteration(CoupledSystem& system)
      : system_(system), step_(system.state().size()), change_(step_.size()) {}

  [[nodiscard]] std::vector<double> save() const {
    return {system_.state().begin(), system_.state().end()};
  }
  [[nodiscard]] bool is_at(std::vector<double> saved) const {
    std::ranges::transform(saved, system_.state(), saved.begin(), std::minus());
    return system_.size(saved) == 0;
  }
  void restore(const std::vector<double>& saved) {
    std::ranges::copy(saved, system_.state().begin());
  }

  /// Sweeps follow the physics where Newton's method would return to an unstable state of rest.
  /// They have settled when their change is below `goal`.
  Outcome sweeps(int most, double goal) {
    try {
      for (int count = 0, wild = 0; count < most; ++count) {
        const double least_change = sweep();
        if (system_.finish_iteration("sweep", change_)) {
          return Outcome::converged;
        }
        // If one physics has stopped, what moves in the others is round-off, which sweeps may
        // magnify.
        if (system_.size(change_) < goal || (count > 0 && least_change < 1e-7)) {
          return Outcome::settled;
        }
        wild = least_change > wild_change ? wild + 1 : 0;
        if (wild == most_wild_sweeps) {
          return Outcome::diverged;
        }
        // Physics that all drive each other hard overshoot, and so may the fields of a single one.
        relaxed_ = relaxed_ || wild > 2 ||
                   (count > 0 && system_.physics_count() > 1 && least_change > 0.25);
        for (std::size_t i = 0; relaxed_ && i < change_.size(); ++i) {
          system_.state()[i] -= 0.6 * change_[i];
        }
      }
    } catch (const OutOfRange&) {
      // Stuck too.
    }
    return Outcome::stuck;
  }

  /// With a flow first, this is conduction through a fluid at rest. False if it leaves a range.
  bool solve_all_but_first() {
    constexpr int most_passes = 8; // A coefficient that depends on its field has settled by then.
    try {
      double change = INFINITY;
      for (int pass = 0; pass < most_passes && change > system_.tolerance(); ++pass) {
        sweep(1);
        change = system_.size(change_);
      }
    } catch (const OutOfRange&) {
      return false;
    }
    return true;
  }

  /// Returns true if it converged.
  bool newton() {
    const double shortest = system_.starts_close() ? 0.25 : 0.1;
    // A failed search is repeated once: the system has then renewed factors that were out of date.
    for (int damped = 0, failed = 0; damped < 8 && failed < 2;) {
      try {
        linearise(0);
      } catch (const OutOfRange&) {
        return false;
      }
      double share = 1;
      while (share >= shortest && !move_is_good(share)) {
        share /= 2;
      }
      if (share < shortest) {
        move(0);
        ++failed;
      } else if (system_.finish_iteration(share < 1 ? "damped" : "newton", step_)) {
        return true;
      }
      damped += share < 1 ? 1 : 0;
    }
    return false;
  }

  /// Implicit Euler steps, one linear solve each, as long as the nonlinearity allows. Ends when
  /// the state has settled, or when shorter steps do not help.
  void pseudo_time() {
    const double first_rate = system_.natural_rate();
    double rate = first_rate;
    // The first rate is far too low if nothing but the flow that is to come holds a field's level.
    for (int rejected = 0, most_rejected = 30; rate > 0 && rejected < most_rejected;) {
      linearise(rate);
      move(1);
      const double left = system_.contraction();
      if (left > 0.8) {
        move(0);
        rate *= std::clamp(2 * std::sqrt(left), 2.0, 10.0);
        ++rejected;
        continue;
      }
      rejected = 0;
      most_rejected = 12;
      system_.finish_iteration("pseudo-time", step_);
      if (left < 0.05 && rate < (system_.size(step_) < 0.02 ? 1 : 1e-3) * first_rate) {
        return;
      }
      rate *= std::clamp(std::sqrt(left / 0.3), 0.25, 1.5);
    }
  }

private:
  /// Returns the smallest change that a physics made.
  double sweep(int first = 0) {
    std::ranges::fill(change_, 0);
    double least = INFINITY;
    for (int physics = first; physics < system_.physics_count(); ++physics) {
      system_.correction({.physics = physics, .through_inputs = false}, step_);
      least = std::min(least, system_.size(step_));
      for (std::size_t i = 0; i < step_.size(); ++i) {
        system_.state()[i] += step_[i];
        change_[i] += step_[i];
      }
    }
    return least;
  }

  void linearise(double pseudo_rate) {
    system_.correction({.pseudo_rate = pseudo_rate}, step_);
    base_.assign(system_.state().begin(), system_.state().end());
  }

  void move(double share) {
    std::transform(base_.begin(), base_.end(), step_.begin(), system_.state().begin(),
                   [=](double base, double step) { return base + share * step; });
  }

  /// Deuflhard's test, which no scaling of the equations affects: the next correction must shrink.
  bool move_is_good(double share) {
    move(share);
    return system_.size(step_) <= system_.tolerance() || system_.contraction() < 1 - share / 4;
  }

  CoupledSystem& system_;
  std::vector<double> step_, change_, base_;
  bool relaxed_ = false;
};

class Newton final : public DistributedCoupling {
public:
  static void declare(Declaration& d) {
    d.summary = "Solves all physics at once by Newton's method, with every cross term";
    d.integer("sweeps", "The most fixed-point sweeps in a row before Newton's method is tried")
        .at_least(0)
        .otherwise("20");
    d.flag("pseudo_time", "Step in pseudo-time when Newton's method stalls").otherwise("true");
  }

  explicit Newton(const Settings& settings)
      : sweeps_(settings.integer("sweeps")), pseudo_time_(settings.flag("pseudo_time")) {}

  void solve(CoupledSystem& system) const override {
    Iteration iteration(system);
    if (system.starts_close() ? !iteration.newton() : !solve_from_afar(iteration)) {
      throw NotConverged("Newton's method makes no progress");
    }
  }

private:
  struct Start {
    std::vector<double> given, best;
    double goal = 0.2; ///< The change at which sweeps count as settled.
  };

  /// A strategy that fails hands over to the next, whatever went wrong.
  bool solve_from_afar(Iteration& iteration) const {
    Start start{iteration.save(), iteration.save()};
    std::exception_ptr failure;
    for (const auto strategy :
         {&Newton::after_sweeps, &Newton::without_sweeps, &Newton::in_pseudo_time}) {
      try {
        if ((this->*strategy)(iteration, start)) {
          return true;
        }
      } catch (const NotConverged&) {
        failure = std::current_exception();
      }
      iteration.restore(start.best);
    }
    if (failure) {
      std::rethrow_exception(failure);
    }
    return false;
  }

  /// While the sweeps keep settling, Newton's method is tried from ever closer.
  bool after_sweeps(Iteration& iteration, Start& start) const {
    for (Outcome outcome = Outcome::settled; outcome == Outcome::settled && start.goal > 1e-4;
         start.goal /= 4) {
      outcome = iteration.sweeps(sweeps_, start.goal);
      if (outcome == Outcome::settled) {
        start.best = iteration.save();
      }
      if (outcome == Outcome::converged || (outcome != Outcome::diverged && iteration.newton())) {
        return true;
      }
      iteration.restore(start.best);
    }
    return false;
  }

  /// Sweeps magnify every error of a stiff balance, such as that of a stratified fluid. Newton's
  /// method damps them, once the state has the gradients that make the balance stiff.
  // NOLINTNEXTLINE(readability-convert-member-functions-to-static): it is one of the strategies.
  bool without_sweeps(Iteration& iteration, Start& start) const {
    iteration.restore(start.given);
    return iteration.solve_all_but_first() && iteration.newton();
  }

  /// Stokes flow has no time derivative, so pseudo-time leaves its nonlinearity to the sweeps.
  bool in_pseudo_time(Iteration& iteration, Start& start) const {
    for (int round = 0; pseudo_time_ && round < 10; ++round) {
      iteration.pseudo_time();
      if (round == 0 && iteration.is_at(start.best)) {
        // Every step is too long for a field that starts at zero and is driven only by the square
        // of another, as a swirl drives a circulation. Two sweeps give both a size.
        iteration.sweeps(2, 0);
        iteration.pseudo_time();
      }
      if (iteration.newton()) {
        return true;
      }
      if (round > 0 && iteration.is_at(start.best)) {
        return false; // Another round would only repeat the last.
      }
      start.best = iteration.save();
      const Outcome outcome = iteration.sweeps(sweeps_, start.goal);
      if (outcome == Outcome::converged || (outcome != Outcome::diverged && iteration.newton())) {
        return true;
      }
      if (outcome != Outcome::settled) {
        iteration.restore(start.best);
      }
    }
    return false;
  }

  int sweeps_;
  bool pseudo_time_;
};

} // namespace

THERMOVEM_COUPLING(Newton)
