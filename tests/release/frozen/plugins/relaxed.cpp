// A coupling: each physics in turn takes a share of its correction, with its inputs frozen.
#include <thermovem/coupling.hpp>

using namespace thermovem;

struct Relaxed : Coupling {
  static void declare(Declaration& d) {
    d.summary = "Under-relaxed sweeps";
    d.number("share", "Of each correction").above(0).at_most(1).otherwise("0.8");
  }
  explicit Relaxed(const Settings& s) : share(s.number("share")) {}

  void solve(CoupledSystem& system) const override {
    const std::span<double> state = system.state();
    std::vector<double> step(state.size());
    std::vector<double> sweep;
    do {
      sweep.assign(state.size(), 0);
      for (int physics = 0; physics < system.physics_count(); ++physics) {
        system.correction({.physics = physics, .through_inputs = false}, step);
        for (std::size_t i = 0; i < state.size(); ++i) {
          state[i] += share * step[i];
          sweep[i] += step[i];
        }
      }
    } while (!system.finish_iteration("relaxed", sweep));
  }

  double share;
};

THERMOVEM_COUPLING(Relaxed)
