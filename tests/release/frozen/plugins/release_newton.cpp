// The monolithic coupling: Newton's method on all physics at once, with a line search. From a poor
// start it takes fixed-point sweeps first, and steps in pseudo-time when it stalls.
#include <thermovem/coupling.hpp>

#include <algorithm>
#include <cmath>
#include <vector>

namespace {

using namespace thermovem;

enum class Outcome { converged, settled, stuck };

class Iteration {
public:
  explicit Iteration(CoupledSystem& system)
      : system_(system), step_(system.state().size()), change_(step_.size()) {}

  [[nodiscard]] std::vector<double> save() const {
    return {system_.state().begin(), system_.state().end()};
  }
  void restore(const std::vector<double>& saved) {
    std::ranges::copy(saved, system_.state().begin());
  }

  /// Sweeps follow the physics where Newton's method would return to an unstable state of rest.
  /// They have settled when their change is below `goal`.
  Outcome sweeps(int most, double goal) {
    try {
      for (int count = 0; count < most; ++count) {
        const double least_change = sweep();
        if (system_.finish_iteration("sweep", change_)) {
          return Outcome::converged;
        }
        // If one physics has stopped, what moves in the others is round-off, which sweeps may
        // magnify.
        if (system_.size(change_) < goal || (count > 0 && least_change < 1e-7)) {
          return Outcome::settled;
        }
        // Physics that all drive each other hard overshoot.
        relaxed_ = relaxed_ || (count > 0 && system_.physics_count() > 1 && least_change > 0.25);
        for (std::size_t i = 0; relaxed_ && i < change_.size(); ++i) {
          system_.state()[i] -= 0.6 * change_[i];
        }
      }
    } catch (const OutOfRange&) {
      // Stuck too.
    }
    return Outcome::stuck;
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
    for (int rejected = 0; rate > 0 && rejected < 12;) {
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
      system_.finish_iteration("pseudo-time", step_);
      if (left < 0.05 && rate < (system_.size(step_) < 0.02 ? 1 : 1e-3) * first_rate) {
        return;
      }
      rate *= std::clamp(std::sqrt(left / 0.3), 0.25, 1.5);
    }
  }

private:
  /// Returns the smallest change that a physics made.
  double sweep() {
    std::ranges::fill(change_, 0);
    double least = INFINITY;
    for (int physics = 0; physics < system_.physics_count(); ++physics) {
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

class Newton final : public Coupling {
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
  bool solve_from_afar(Iteration& iteration) const {
    // While the sweeps keep settling, Newton's method is tried from ever closer.
    std::vector<double> best = iteration.save();
    double goal = 0.2;
    for (Outcome outcome = Outcome::settled; outcome == Outcome::settled && goal > 1e-4;
         goal /= 4) {
      outcome = iteration.sweeps(sweeps_, goal);
      if (outcome == Outcome::settled) {
        best = iteration.save();
      }
      if (outcome == Outcome::converged || iteration.newton()) {
        return true;
      }
      iteration.restore(best);
    }
    // Stokes flow has no time derivative, so pseudo-time leaves its nonlinearity to the sweeps.
    for (int round = 0; pseudo_time_ && round < 10; ++round) {
      iteration.pseudo_time();
      if (iteration.newton()) {
        return true;
      }
      best = iteration.save();
      const Outcome outcome = iteration.sweeps(sweeps_, goal);
      if (outcome == Outcome::converged || iteration.newton()) {
        return true;
      }
      if (outcome == Outcome::stuck) {
        iteration.restore(best);
      }
    }
    return false;
  }

  int sweeps_;
  bool pseudo_time_;
};

} // namespace

THERMOVEM_COUPLING(Newton)
