#include "solvers/preconditioner.hpp"

#include "framework/support/memory.hpp"

#include "solvers/two_level/coarse_choice.hpp"
#include "solvers/two_level/two_level.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

namespace thermovem {
namespace {

/// Where the time derivative dominates, the Jacobian is proportional to the rate factor. Factors
/// made for one that differs by more than this ratio would take too many iterations.
constexpr double largest_rate_ratio = 3;
/// Factors made at a state a hundred times larger, as in an iteration that ran away, may make every
/// step look small. This is the square of that ratio.
constexpr double largest_squared_state_ratio = 1e4;

/// In two dimensions, what assembling a Jacobian costs, in GMRES iterations. Both grow as the n
/// unknowns do.
constexpr int assembly_cost = 8;
/// With nested dissection a factorisation grows as n^1.5, and an iteration about as n. So it costs
/// the square root of n over this number, in iterations.
constexpr double root_unknowns_per_iteration = 25;

/// The coarse level of order 2 has a third of the unknowns on each cut. At higher orders it has
/// fewer, but then it hardly counts.
constexpr double coarse_share_of_a_cut = 1.0 / 3;
/// A symmetric matrix needs about this share of the memory, and it is not known yet which this is.
constexpr double symmetric_share = 0.6;
/// GMRES is given at least, and at most, this many iterations with a fresh cycle. In between, it
/// gets as many as the direct solver would cost. Each iteration stores a vector.
constexpr double fewest_cycles = 60, most_cycles = 200;

} // namespace

Preconditioner::Preconditioner(Equations& equations, std::vector<int> physics, bool saddle_point,
                               bool transposed)
    : equations_(equations), physics_(std::move(physics)), saddle_point_(saddle_point),
      transposed_(transposed) {}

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
  const std::vector<int> fields = trial(true).fields;
  if (std::ranges::all_of(multipliers_of(equations_.setup().model, physics_), [&](int multiplier) {
        return std::ranges::count(fields, multiplier) > 0;
      })) {
    return false;
  }
  equations_.setup().monitor.notice_once(
      "solving the saddle-point system, which is slower, because " + reason);
  saddle_point_ = true;
  release();
  return true;
}

std::string Preconditioner::name() const {
  return "physics." + equations_.setup().model.physics()[physics_[0]].name;
}

void Preconditioner::make_system() {
  const Setup& setup = equations_.setup();
  const Discretisation& discretisation = equations_.discretisation();
  system_ = std::make_unique<CondensedSystem>(discretisation, setup.tree, subspaces(), transposed_);
  if (choice_) {
    return;
  }
  const bool has_cycle = is_solid() && discretisation.team().size() == 1;
  const double share = coarse_share_of_a_cut;
  const CellTree::Fill fill = system_->shape().fill;
  choice_.emplace(has_cycle ? setup.linear_method : LinearMethod::direct,
                  direct_costs(system_->counts(), fill),
                  two_level_costs(system_->counts(), {share * share * fill.entries,
                                                      share * share * share * fill.operations}));
}

void Preconditioner::choose_solver(Use use) {
  const MethodChoice::Kind kind = choice_->next(use);
  if (std::exchange(kind_, kind) == kind && system_->solver) {
    return;
  }
  // A jump inside a cell leaves it motions of little energy, which order 1 does not have.
  const auto* last = dynamic_cast<const TwoLevel*>(system_->solver.get());
  const std::vector<int> hard_cells = last != nullptr && kind == MethodChoice::Kind::cautious_cycle
                                          ? last->cells_at_jumps()
                                          : std::vector<int>();
  system_->solver.reset();
  const Setup& setup = equations_.setup();
  const Discretisation& discretisation = equations_.discretisation();
  if (is_exact()) {
    costs_ = direct_costs(system_->counts(), system_->shape().fill);
    std::array times{costs_.setup, costs_.iteration}; // All ranks must renew at the same moment.
    discretisation.team().max(times);
    costs_ = {times[0], times[1], costs_.bytes};
    require_room();
    system_->solver =
        std::make_unique<DirectSolver>(discretisation, system_->shape(), setup.linear_solver, 0);
    return;
  }
  std::vector<CoarseLevel> levels;
  for (const Subspace& subspace : subspaces()) {
    levels.push_back(discretisation.space(subspace.field).coarse_level(subspace));
  }
  CoarseSpace coarse =
      choose_coarse_space(*system_, levels, hard_cells, discretisation.mesh(), setup.tree);
  costs_ = two_level_costs(system_->counts(), coarse.fill);
  require_room();
  system_->solver = std::make_unique<TwoLevel>(discretisation, setup.tree, system_->numbering(),
                                               std::move(coarse), setup.linear_solver,
                                               kind == MethodChoice::Kind::cautious_cycle);
}

/// A matrix takes so long to assemble in three dimensions that a refusal should come before.
void Preconditioner::require_room() const {
  if (is_solid()) {
    equations_.discretisation().team().together([&] {
      require_memory(symmetric_share * costs_.bytes,
                     "solving " + std::to_string(system_->numbering().halo().whole_size()) +
                         " equations");
    });
  }
}

bool Preconditioner::strengthen() {
  factorised_ = false;
  return choice_->escalate();
}

InexactSolver Preconditioner::stalled() const {
  return InexactSolver("the two-level method stalls on the linearised equations of " + name() +
                       ", and the direct solver would not fit into memory; approach the case by "
                       "solver.continuation or by shorter time steps, or use fewer cells");
}

int Preconditioner::most_iterations() const {
  return static_cast<int>(std::clamp(choice_->direct_iterations(), fewest_cycles, most_cycles));
}

void Preconditioner::factorise(bool through_inputs, const State& state, Use use) {
  const Setup& setup = equations_.setup();
  factorised_ = false;
  {
    const Monitor::Timer timer(setup.monitor, "pattern");
    if (!system_) {
      make_system();
    }
    choose_solver(use);
  }
  {
    const Monitor::Timer timer(setup.monitor, "jacobians");
    system_->assemble(equations_.assembler(), physics_, trial(through_inputs), state);
  }
  const Monitor::Timer timer(setup.monitor, "factorisations");
  ++setup.monitor.summary().factorisations;
  if (!system_->factorise()) {
    if (!(is_exact() ? fall_back("the divergence-free system is singular") : strengthen())) {
      throw SingularJacobian("the linearised equations of " + name() + " are singular");
    }
    factorise(through_inputs, state, use);
  }
  factorised_ = true;
  rate_factor_ = state.rate_factor;
  state_size_ = equations_.discretisation().dot(state.values, state.values);
  wasted_ = 0;
  pace = 0;
}

bool Preconditioner::serves(const State& state) const {
  return has_factors() && wasted_ < cost() &&
         state.rate_factor <= largest_rate_ratio * rate_factor_ &&
         rate_factor_ <= largest_rate_ratio * state.rate_factor &&
         state_size_ <= largest_squared_state_ratio *
                            equations_.discretisation().dot(state.values, state.values);
}

int Preconditioner::cost() const {
  if (is_solid() && costs_.iteration > 0) {
    return std::max(assembly_cost, static_cast<int>(costs_.setup / costs_.iteration));
  }
  return assembly_cost +
         static_cast<int>(system_ ? std::sqrt(system_->numbering().halo().whole_size()) /
                                        root_unknowns_per_iteration
                                  : 0);
}

void Preconditioner::solve(std::span<const double> residual, std::span<double> step) {
  const Monitor::Timer timer(equations_.setup().monitor, "substitutions");
  if (!system_->solve(residual, step)) {
    factorised_ = false;
    throw InexactSolver(
        "the linear solver's answers do not satisfy the linearised equations of " + name() +
        ", and iterating on them does not help; make the solver more accurate, or remove "
        "solver.linear to use the default one");
  }
  for (const int field : fields_of(equations_.setup().model, physics_)) {
    equations_.discretisation().space(field).fix_gauge(step);
  }
}

} // namespace thermovem
