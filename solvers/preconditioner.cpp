#include "solvers/preconditioner.hpp"

#include "solvers/linear/vectors.hpp"
#include "spaces/subspaces.hpp"

#include <algorithm>
#include <cmath>

namespace thermovem {

Preconditioner::Preconditioner(Equations& equations, std::vector<int> physics, bool saddle_point)
    : equations_(equations), physics_(std::move(physics)), saddle_point_(saddle_point) {}

bool Preconditioner::has_velocity() const {
  return std::ranges::any_of(fields_of(equations_.setup().model, physics_), [&](int field) {
    return equations_.discretisation().dofs(field).components() == dimension;
  });
}

Trial Preconditioner::trial(bool through_inputs) const {
  Trial trial{{}, through_inputs};
  for (const int field : fields_of(equations_.setup().model, physics_)) {
    trial.fields.push_back(field);
    if (saddle_point_ && equations_.discretisation().dofs(field).components() == dimension) {
      trial.fields.push_back(field + 1);
    }
  }
  return trial;
}

std::vector<Subspace> Preconditioner::subspaces() {
  const Discretisation& discretisation = equations_.discretisation();
  std::vector<Subspace> spaces;
  for (const int field : fields_of(discretisation.model(), physics_)) {
    const BoundaryValues& boundary = equations_.boundary(field);
    if (discretisation.dofs(field).components() == 1) {
      spaces.push_back(scalar_subspace(discretisation, boundary.constraints()));
    } else if (saddle_point_) {
      std::ranges::move(
          saddle_point_subspaces(discretisation, boundary.constraints(), boundary.tree()),
          std::back_inserter(spaces));
    } else if (auto basis = divergence_free_subspace(discretisation, boundary.constraints(),
                                                     boundary.tree())) {
      spaces.push_back(std::move(*basis));
    } else {
      fall_back("flow can pass through a hole in the domain");
      return subspaces();
    }
  }
  return spaces;
}

bool Preconditioner::fall_back(const std::string& reason) {
  if (saddle_point_ || !has_velocity()) {
    return false;
  }
  equations_.setup().monitor.notice_once(
      "solving the saddle-point system, which is slower, because " + reason);
  saddle_point_ = true;
  release();
  return true;
}

void Preconditioner::factorise(bool through_inputs, const State& state) {
  const Setup& setup = equations_.setup();
  factorised_ = false;
  if (!system_) {
    const Monitor::Timer timer(setup.monitor, "pattern");
    system_ = std::make_unique<CondensedSystem>(equations_.discretisation(), subspaces(),
                                                setup.linear_solver);
  }
  {
    const Monitor::Timer timer(setup.monitor, "jacobians");
    system_->assemble(equations_.assembler(), physics_, trial(through_inputs), state);
  }
  const Monitor::Timer timer(setup.monitor, "factorisations");
  ++setup.monitor.summary().factorisations;
  if (!system_->factorise()) {
    if (!fall_back("the divergence-free system is singular")) {
      throw NotConverged("the linearised equations of physics." +
                         setup.model.physics()[physics_[0]].name + " are singular");
    }
    factorise(through_inputs, state);
  }
  factorised_ = true;
  rate_factor_ = state.rate_factor;
  state_size_ = inner_product(state.values, state.values);
  wasted_ = 0;
}

bool Preconditioner::serves(const State& state) const {
  return system_ && factorised_ && wasted_ < price() && state.rate_factor <= 3 * rate_factor_ &&
         rate_factor_ <= 3 * state.rate_factor &&
         state_size_ <= 1e4 * inner_product(state.values, state.values);
}

/// With nested dissection a factorisation grows as n^1.5, and an iteration about as n.
int Preconditioner::price() const {
  return 8 + static_cast<int>(system_ ? std::sqrt(system_->size()) / 25 : 0);
}

void Preconditioner::solve(std::span<const double> residual, std::span<double> step) {
  const Monitor::Timer timer(equations_.setup().monitor, "substitutions");
  system_->solve(residual, step);
}

} // namespace thermovem
