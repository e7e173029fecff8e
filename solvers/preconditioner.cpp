#include "solvers/preconditioner.hpp"

#include "solvers/linear/vectors.hpp"

#include <algorithm>
#include <cmath>

namespace thermovem {
namespace {

/// Where the time derivative dominates, the Jacobian is proportional to the rate factor. Factors
/// made for one that differs by more than this ratio would take too many iterations.
constexpr double largest_rate_ratio = 3;
/// Factors made at a state a hundred times larger, as in an iteration that ran away, may make every
/// step look small. This is the square of that ratio.
constexpr double largest_squared_state_ratio = 1e4;

/// What assembling a Jacobian costs, in GMRES iterations. Both grow as the n unknowns do.
constexpr int assembly_cost = 8;
/// With nested dissection a factorisation grows as n^1.5, and an iteration about as n. So it costs
/// the square root of n over this number, in iterations.
constexpr double root_unknowns_per_iteration = 25;

} // namespace

Preconditioner::Preconditioner(Equations& equations, std::vector<int> physics, bool saddle_point)
    : equations_(equations), physics_(std::move(physics)), saddle_point_(saddle_point) {}

Trial Preconditioner::trial(bool through_inputs) const {
  Trial trial{{}, through_inputs};
  for (const int field : fields_of(equations_.setup().model, physics_)) {
    trial.fields.push_back(field);
    if (const int multiplier = equations_.discretisation().field(field).multiplier;
        multiplier >= 0 &&
        (saddle_point_ || equations_.discretisation().space(field).needs_multiplier())) {
      trial.fields.push_back(multiplier);
    }
  }
  return trial;
}

std::vector<Subspace> Preconditioner::subspaces() {
  std::vector<Subspace> spaces;
  for (const int field : trial(true).fields) {
    spaces.push_back(equations_.discretisation().space(field).basis(saddle_point_));
  }
  return spaces;
}

bool Preconditioner::fall_back(const std::string& reason) {
  if (saddle_point_ || multipliers_of(equations_.setup().model, physics_).empty()) {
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
    system_ = std::make_unique<CondensedSystem>(equations_.discretisation(), setup.tree,
                                                subspaces(), setup.linear_solver);
  }
  {
    const Monitor::Timer timer(setup.monitor, "jacobians");
    system_->assemble(equations_.assembler(), physics_, trial(through_inputs), state);
  }
  const Monitor::Timer timer(setup.monitor, "factorisations");
  ++setup.monitor.summary().factorisations;
  if (!system_->factorise()) {
    if (!fall_back("the divergence-free system is singular")) {
      throw SingularJacobian("the linearised equations of physics." +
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
  return system_ && factorised_ && wasted_ < cost() &&
         state.rate_factor <= largest_rate_ratio * rate_factor_ &&
         rate_factor_ <= largest_rate_ratio * state.rate_factor &&
         state_size_ <= largest_squared_state_ratio * inner_product(state.values, state.values);
}

int Preconditioner::cost() const {
  return assembly_cost +
         static_cast<int>(system_ ? std::sqrt(system_->size()) / root_unknowns_per_iteration : 0);
}

void Preconditioner::solve(std::span<const double> residual, std::span<double> step) {
  const Monitor::Timer timer(equations_.setup().monitor, "substitutions");
  if (!system_->solve(residual, step)) {
    factorised_ = false;
    throw InexactSolver(
        "the linear solver's answers do not satisfy the linearised equations of physics." +
        equations_.setup().model.physics()[physics_[0]].name +
        ", and iterating on them does not help; make the solver more accurate, or remove "
        "solver.linear to use the default one");
  }
  for (const int field : fields_of(equations_.setup().model, physics_)) {
    equations_.discretisation().space(field).fix_gauge(step);
  }
}

} // namespace thermovem
