// A loaded case's equations, with a linear solver that the test supplies.
#pragma once

#include "simulation/run.hpp"
#include "solvers/problem.hpp"

#include <functional>

namespace thermovem::test {

class WithOtherSolver : LinearSolver {
public:
  using Factory = std::function<std::unique_ptr<Factorisation>()>;

  /// Starts from the simulation's present state, and leaves that as it is.
  WithOtherSolver(const Simulation& simulation, Factory factory)
      : factory_(std::move(factory)), setup_(replace_solver(simulation.run().equations().setup())),
        problem_(setup_, simulation.run().order()) {
    problem_.values = simulation.run().equations().values;
  }

  [[nodiscard]] Problem& problem() { return problem_; }

private:
  [[nodiscard]] std::unique_ptr<Factorisation> make_factorisation() const override {
    return factory_();
  }
  [[nodiscard]] Setup replace_solver(const Setup& old) const {
    return {old.domain, old.tree,         old.model,       old.monitor, old.coupling,
            *this,      old.saddle_point, old.sweep_order, old.extras};
  }

  Factory factory_;
  Setup setup_;
  Problem problem_;
};

} // namespace thermovem::test
