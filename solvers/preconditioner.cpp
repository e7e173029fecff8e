#include "solvers/preconditioner.hpp"

#include "framework/support/memory.hpp"
#include "framework/support/team.hpp"
#include "solvers/multigrid/multigrid.hpp"
#include "solvers/two_level/coarse_choice.hpp"
#include "solvers/two_level/two_level.hpp"

#include <algorithm>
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
/// An error of this share in the coarse solve adds hardly any iterations.
constexpr double allowed_coarse_error = 0.1;
/// A cautious cycle has exact factors there, or else multigrid with this error.
constexpr double cautious_multigrid_error = 0.01;
/// Factors of a whole system may have this error, which is below what their age soon gives them.
constexpr double allowed_direct_error = 0.01;
/// Smaller factors stay in the processor's cache, where single precision gains little.
constexpr double least_entries_to_round = 4e5;

} // namespace

Preconditioner::Preconditioner(Equations& equations, std::vector<int> physics, bool saddle_point,
                               bool transposed)
    : equations_(equations), physics_(std::move(physics)), saddle_point_(saddle_point),
      transposed_(transposed),
      // Exact factors solve a problem whose inputs name no field at once, and for all time steps.
      may_round_(inputs_name(equations.setup().model, physics_,
                             fields_of(equations.setup().model, equations.setup().sweep_order))) {}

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
    spaces.push_back(own_basis(equations_.discretisation(), field, saddle_point_));
  }
  return spaces;
}

bool Preconditioner::fall_back(const std::string& reason) {
  if (allowed_error_ > 0) {
    may_round_ = false;
    release();
    return true;
  }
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
  const Team& team = discretisation.team();
  const double share = coarse_share_of_a_cut;
  const CellTree::Fill fill = system_->shape().fill;
  const CellTree::Fill coarse{share * share * fill.entries,
                              share * share * share * fill.operations};
  choice_.emplace(team, is_solid() ? setup.linear_method : LinearMethod::direct,
                  largest_in(team, direct_costs(system_->counts(), fill)),
                  largest_in(team, two_level_costs(system_->counts(), coarse)));
}

void Preconditioner::choose_solver(Use use) {
  const MethodChoice::Kind kind = choice_->next(use);
  const bool allows_multigrid = kind != MethodChoice::Kind::direct && choice_->allows_multigrid();
  const SystemShape& shape = system_->shape();
  const bool rounds = may_round_ && kind == MethodChoice::Kind::direct && use == Use::corrections &&
                      !shape.saddle_point && !shape.halo.is_divided() &&
                      shape.fill.entries >= least_entries_to_round;
  const double allowed_error = rounds ? allowed_direct_error : 0;
  if (kind_ == kind && allows_multigrid_ == allows_multigrid && allowed_error_ == allowed_error &&
      system_->solver) {
    return;
  }
  allowed_error_ = allowed_error;
  kind_ = kind;
  allows_multigrid_ = allows_multigrid;
  has_multigrid_ = false;
  system_->solver.reset();
  const Setup& setup = equations_.setup();
  const Discretisation& discretisation = equations_.discretisation();
  if (is_exact()) {
    costs_ = largest_in(discretisation.team(), direct_costs(system_->counts(), shape.fill));
    require_room();
    system_->solver =
        std::make_unique<DirectSolver>(discretisation, shape, setup.linear_solver, allowed_error);
    return;
  }
  make_cycle(use);
}

void Preconditioner::make_cycle(Use use) {
  const Setup& setup = equations_.setup();
  const Discretisation& discretisation = equations_.discretisation();
  std::vector<CoarseLevel> levels;
  for (const Subspace& subspace : subspaces()) {
    levels.push_back(discretisation.space(subspace.field).coarse_level(subspace));
  }
  const CellCounts counts = system_->counts();
  CoarseSpace coarse(system_->numbering(), levels, {}, setup.tree);
  std::optional<CoarseSpace> enriched =
      enriched_coarse_space(*system_, levels, jump_cells_, discretisation.mesh(), setup.tree);
  const Costs factorised = largest_in(
      discretisation.team(), two_level_costs(counts, enriched ? enriched->fill : coarse.fill));
  const Costs multigrid = multigrid_costs(counts, coarse.entries());
  has_multigrid_ =
      discretisation.team().size() == 1 &&
      choice_->wants_multigrid(use, factorised, multigrid, enriched && !jump_cells_.empty()) &&
      has_multigrid();
  costs_ = has_multigrid_ ? multigrid : factorised;
  choice_->record_multigrid(has_multigrid_ ? std::optional(factorised.bytes - multigrid.bytes)
                                           : std::nullopt);
  require_room();

  const bool cautious = kind_ == MethodChoice::Kind::cautious_cycle;
  std::unique_ptr<LinearSolver> iterative;
  if (has_multigrid_) {
    iterative = make_multigrid(discretisation, system_->numbering(), coarse);
    coarse.fill = {};
  } else if (enriched) {
    coarse = std::move(*enriched);
  }
  system_->solver = std::make_unique<TwoLevel>(
      discretisation, setup.tree, system_->numbering(), std::move(coarse),
      iterative ? *iterative : setup.linear_solver,
      cautious ? (iterative ? cautious_multigrid_error : 0) : allowed_coarse_error, cautious);
}

/// A jump inside a cell leaves it motions of little energy, which order 1 does not have.
bool Preconditioner::finds_jumps() {
  const auto* cycle = dynamic_cast<const TwoLevel*>(system_->solver.get());
  const Team& team = equations_.discretisation().team();
  // Following a jump that moves would take two assemblies each time, so that waits for a stall.
  if (cycle == nullptr || equations_.discretisation().order() == 1 ||
      (on_any(team, !jump_cells_.empty()) && kind_ != MethodChoice::Kind::cautious_cycle)) {
    return false;
  }
  std::vector<int> cells = cycle->cells_at_jumps();
  if (!on_any(team, !std::ranges::includes(jump_cells_, cells))) {
    return false;
  }
  jump_cells_ = std::move(cells);
  return true;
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
  if (finds_jumps()) {
    {
      const Monitor::Timer timer(setup.monitor, "pattern");
      system_->solver.reset();
      make_cycle(use);
    }
    const Monitor::Timer timer(setup.monitor, "jacobians");
    system_->assemble(equations_.assembler(), physics_, trial(through_inputs), state);
  }
  const Monitor::Timer timer(setup.monitor, "factorisations");
  setup.monitor.multigrid_setups += has_multigrid_ ? 1 : 0;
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
