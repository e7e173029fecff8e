// The monolithic coupling: Newton's method on all physics at once, with a line search. From a poor
// start it takes fixed-point sweeps first, and steps in pseudo-time when it stalls.
#include <thermovem/coupling.hpp>

#include <algorithm>
#include <cmath>
#include <vector>

namespace {

using namespace thermovem;

/// Each method returns true if the system has converged.
class Iteration {
public:
  explicit Iteration(CoupledSystem& system)
      : system_(system), step_(system.state().size()), change_(step_.size()) {}

  /// Sweeps follow the physics where Newton's method would return to an unstable state of rest.
  /// They end when the changes are small, and are undone if they lead nowhere.
  bool sweeps(int most) {
    const std::vector<double> start(system_.state().begin(), system_.state().end());
    try {
      for (int count = 0; count < most; ++count) {
        if (sweep()) {
          return true;
        }
        if (system_.size(change_) < 0.2) {
          break;
        }
      }
    } catch (const OutOfRange&) {
      std::ranges::copy(start, system_.state().begin());
    }
    return false;
  }

  bool newton() {
    const double shortest = system_.starts_close() ? 0.25 : 0.1;
    for (int damped = 0; damped < 8;) {
      linearise(0);
      double share = 1;
      while (!move_is_good(share)) {
        if ((share /= 2) < shortest) {
          move(0);
          return false;
        }
      }
      damped += share < 1 ? 1 : 0;
      if (system_.finish_iteration(share < 1 ? "damped" : "newton", step_)) {
        return true;
      }
    }
    return false;
  }

  /// Implicit Euler steps, one linear solve each, as long as the nonlinearity allows. Ends when
  /// the state has settled, or when shorter steps do not help.
  void pseudo_time(double first_rate) {
    double rate = first_rate;
    for (int rejected = 0; rejected < 12;) {
      linearise(rate);
      move(1);
      const double left = system_.contraction();
      if (left > 0.9) {
        move(0);
        rate *= std::clamp(2 * std::sqrt(left), 2.0, 10.0);
        ++rejected;
        continue;
      }
      rejected = 0;
      system_.finish_iteration("pseudo-time", step_);
      if (left < 0.05 && system_.size(step_) < 0.02 && rate < first_rate) {
        return;
      }
      rate *= std::clamp(std::sqrt(left / 0.4), 0.25, 1.5);
    }
  }

private:
  bool sweep() {
    std::ranges::fill(change_, 0);
    for (int physics = 0; physics < system_.physics_count(); ++physics) {
      system_.correction({.physics = physics, .through_inputs = false}, step_);
      for (std::size_t i = 0; i < step_.size(); ++i) {
        system_.state()[i] += step_[i];
        change_[i] += step_[i];
      }
    }
    return system_.finish_iteration("sweep", change_);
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
};

class Newton final : public Coupling {
public:
  static void declare(Declaration& d) {
    d.summary = "Solves all physics at once by Newton's method, with every cross term";
    d.integer("sweeps", "The most fixed-point sweeps before the first Newton step")
        .at_least(0)
        .otherwise("4");
    d.flag("pseudo_time", "Step in pseudo-time when Newton's method stalls").otherwise("true");
  }

  explicit Newton(const Settings& settings)
      : sweeps_(settings.integer("sweeps")), pseudo_time_(settings.flag("pseudo_time")) {}

  void solve(CoupledSystem& system) const override {
    Iteration iteration(system);
    const bool cold = !system.starts_close();
    if ((cold && iteration.sweeps(sweeps_)) || iteration.newton()) {
      return;
    }
    for (int round = 0; cold && pseudo_time_ && round < 20; ++round) {
      // Stokes flow has no time derivative, so its nonlinearity is left to the sweeps.
      if (const double rate = system.natural_rate(); rate > 0) {
        iteration.pseudo_time(rate);
      }
      if (iteration.newton() || iteration.sweeps(sweeps_)) {
        return;
      }
    }
    throw NotConverged("Newton's method makes no progress");
  }

private:
  int sweeps_;
  bool pseudo_time_;
};

} // namespace

THERMOVEM_COUPLING(Newton)
