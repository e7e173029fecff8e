// The fixed-point coupling: each physics in turn, with its inputs frozen.
#include <thermovem/distributed.hpp>

#include <algorithm>
#include <cmath>
#include <deque>

namespace {

using namespace thermovem;
using Vector = std::vector<double>;

void add(double factor, std::span<const double> x, std::span<double> y) {
  std::transform(x.begin(), x.end(), y.begin(), y.begin(),
                 [=](double a, double b) { return b + factor * a; });
}

/// Anderson acceleration: combines the last sweeps' results so that their changes cancel best.
class Anderson {
public:
  Anderson(const CoupledSystem& system, int depth) : system_(system), depth_(depth) {}

  /// `state` is what a sweep gave, and `change` what it did.
  void accelerate(std::span<double> state, std::span<const double> change) {
    Sweep now{{state.begin(), state.end()}, {change.begin(), change.end()}};
    if (!last_.state.empty()) {
      add(-1, now.state, last_.state);
      add(-1, now.change, last_.change);
      differences_.push_front(std::move(last_));
      differences_.resize(std::min<std::size_t>(differences_.size(), depth_));
    }
    last_ = std::move(now);

    // Least squares by Gram-Schmidt, newest first. What is nearly dependent is left out.
    std::vector<Sweep> basis;
    for (Sweep next : differences_) {
      const double before = system_.dot(next.change, next.change);
      for (const Sweep& known : basis) {
        const double share = -share_of(known.change, next.change);
        add(share, known.change, next.change);
        add(share, known.state, next.state);
      }
      if (system_.dot(next.change, next.change) > 1e-8 * before) {
        add(-share_of(next.change, change), next.state, state);
        basis.push_back(std::move(next));
      }
    }
  }

  /// Puts back what the last sweep gave. False if nothing was changed.
  bool undo(std::span<double> state) {
    if (differences_.empty()) {
      return false;
    }
    std::ranges::copy(last_.state, state.begin());
    differences_.clear();
    last_ = {};
    return true;
  }

private:
  struct Sweep {
    Vector state, change;
  };

  [[nodiscard]] double share_of(std::span<const double> direction,
                                std::span<const double> in) const {
    return system_.dot(direction, in) / system_.dot(direction, direction);
  }

  const CoupledSystem& system_;
  std::size_t depth_;
  Sweep last_;
  std::deque<Sweep> differences_;
};

class FixedPoint final : public DistributedCoupling {
public:
  static void declare(Declaration& d) {
    d.summary = "Solves each physics in turn with its inputs frozen, until nothing changes";
    d.integer("anderson",
              "Sweeps that Anderson acceleration remembers; 0 gives the plain iteration")
        .at_least(0)
        .at_most(50)
        .otherwise("6");
  }

  explicit FixedPoint(const Settings& settings) : depth_(settings.integer("anderson")) {}

  void solve(CoupledSystem& system) const override {
    Anderson anderson(system, depth_);
    Vector change(system.state().size());
    double last_size = INFINITY;
    double best = INFINITY;
    bool accelerating = false;
    for (int sweeps = 1, since_best = 0;; ++sweeps) {
      try {
        sweep(system, change);
      } catch (const OutOfRange&) {
        if (!anderson.undo(system.state())) {
          throw;
        }
        continue;
      }
      if (system.finish_iteration(accelerating ? "anderson" : "sweep", change)) {
        return;
      }
      const double size = system.size(change);
      since_best = size < best ? 0 : since_best + 1;
      best = std::min(best, size);
      if (since_best >= (system.starts_close() ? 10 : 50)) {
        throw NotConverged("the sweeps make no progress");
      }
      // Fast sweeps need no help. Early ones must be left to grow: acceleration would take a weak
      // convection roll back to rest, which is a solution too.
      const bool slow = size > 0.2 * last_size;
      accelerating = accelerating || (depth_ > 0 && slow && (size < 0.2 || sweeps >= 5));
      if (accelerating) {
        anderson.accelerate(system.state(), change);
      }
      last_size = size;
    }
  }

private:
  static void sweep(CoupledSystem& system, Vector& change) {
    std::ranges::fill(change, 0);
    Vector step(change.size());
    for (int physics = 0; physics < system.physics_count(); ++physics) {
      system.correction({.physics = physics, .through_inputs = false}, step);
      add(1, step, system.state());
      add(1, step, change);
    }
  }

  int depth_;
};

} // namespace

THERMOVEM_COUPLING(FixedPoint)
