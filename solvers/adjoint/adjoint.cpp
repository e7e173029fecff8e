#include "solvers/adjoint/adjoint.hpp"

#include "solvers/linear/gmres.hpp"
#include "solvers/linear/vectors.hpp"

#include <algorithm>
#include <cmath>
#include <random>
#include <utility>

namespace thermovem {
namespace {

/// Between restarts of GMRES on exact factors, which need one or two unless they leave a term out.
constexpr int most_adjoint_iterations = 50;
constexpr int most_adjoint_restarts = 8;
/// A multigrid cycle rounds to single precision, so GMRES gains no more than this between restarts.
constexpr double gain_of_cycles = 1e-5;
/// If restarts gain no more, an adjoint as exact as this has met the round-off of its residual.
constexpr double adjoint_round_off = 1e-7;

double root_mean_square(const Space& space, std::span<const double> vector) {
  return std::sqrt(space.product(vector, vector) / space.whole_size());
}

} // namespace

AdjointSolver::AdjointSolver(Problem& problem) : problem_(problem) {
  const Model& model = problem.setup().model;
  for (auto group = problem.groups().rbegin(); group != problem.groups().rend(); ++group) {
    const std::vector<int>& physics = group->physics();
    blocks_.push_back({physics, fields_of(model, physics), multipliers_of(model, physics),
                       std::make_unique<Preconditioner>(
                           problem, physics, group->factors().own().is_saddle_point(), true)});
  }
  find_scales();
}

/// The fields' adjoints have different units, but the product of each with its residual has those
/// of the quantity. The residuals are taken of a rough change as large as the state.
void AdjointSolver::find_scales() {
  const Discretisation& discretisation = problem_.discretisation();
  scales_.resize(discretisation.model().fields().size());
  std::minstd_rand random;
  for (const Block& block : blocks_) {
    std::vector<double> change(problem_.values.size());
    for (const int field : block.fields) {
      const DofMap& map = discretisation.dofs(field);
      const double size = root_mean_square(discretisation.space(field), problem_.values);
      scales_[field].value = size > 0 ? size : 1;
      std::generate(&change[map.first()], change.data() + map.end(),
                    [&] { return scales_[field].value * (random() % 2 == 0 ? 1 : -1); });
    }
    discretisation.spread(change);
    std::vector<double> residual(change.size());
    problem_.assembler().derivative(block.physics, {block.fields}, problem_.state(), change,
                                    residual);
    for (const int field : block.fields) {
      scales_[field].residual = root_mean_square(discretisation.space(field), residual);
    }
  }
}

double AdjointSolver::dot(const Block& block, std::span<const double> a,
                          std::span<const double> b) const {
  double sum = 0;
  for (const int field : block.fields) {
    sum +=
        std::pow(scales_[field].residual, 2) * problem_.discretisation().space(field).product(a, b);
  }
  return sum;
}

void AdjointSolver::precondition(Block& block, std::vector<double> residual,
                                 std::span<double> step) {
  for (const std::vector<int>* fields : {&block.fields, &block.multipliers}) {
    for (const int field : *fields) {
      problem_.discretisation().space(field).fix_gauge_transposed(residual);
    }
  }
  if (!std::exchange(block.is_factorised, true)) {
    block.factors->factorise(true, problem_.state());
  }
  std::ranges::fill(step, 0);
  block.factors->solve(residual, step);
  scale(-1, step);
}

void AdjointSolver::add_to(Adjoint& adjoint, const Block& block, std::span<const double> step) {
  std::vector<double> product(step.size());
  problem_.assembler().transposed_derivative(block.physics, problem_.state(), step, {}, product);
  add(1, step, adjoint.weights);
  add(-1, product, adjoint.remainder);
}

bool AdjointSolver::iterate(Block& block, double accuracy, Adjoint& adjoint) {
  Gmres gmres;
  gmres.apply = [&](std::span<const double> direction, std::span<double> result) {
    std::vector<double> product(direction.size());
    problem_.assembler().transposed_derivative(block.physics, problem_.state(), direction, {},
                                               product);
    precondition(block, std::move(product), result);
  };
  gmres.dot = [&](std::span<const double> a, std::span<const double> b) {
    return dot(block, a, b);
  };

  std::vector<double> step(adjoint.weights.size());
  // Of a gradient that the constraints take up whole, only its round-off is left to solve for.
  double load = 0;
  for (const int field : block.fields) {
    const Space& space = problem_.discretisation().space(field);
    load += scales_[field].value * std::sqrt(space.product(adjoint.remainder, adjoint.remainder));
  }
  double first = 0;
  double last = INFINITY;
  for (int restart = 0; restart < most_adjoint_restarts; ++restart) {
    precondition(block, adjoint.remainder, step);
    const double left = std::sqrt(dot(block, step, step));
    first = std::max({first, left, std::sqrt(dot(block, adjoint.weights, adjoint.weights))});
    if (left <= accuracy * first) {
      return true;
    }
    if (!(left < 0.5 * std::exchange(last, left))) {
      return left <= adjoint_round_off * std::max(first, load);
    }
    const bool is_exact = block.factors->is_exact();
    gmres.target = std::max(0.5 * accuracy * first, is_exact ? 0 : gain_of_cycles * left);
    gmres.limit = is_exact ? most_adjoint_iterations : block.factors->most_iterations();
    gmres.patience = is_exact ? gmres.patience : gmres.limit / 3;
    static_cast<void>(gmres.solve(step));
    add_to(adjoint, block, step);
  }
  return false;
}

Adjoint AdjointSolver::solve(std::vector<double> gradient, double accuracy) {
  const Monitor::Timer timer(problem_.setup().monitor, "adjoints");
  const Discretisation& discretisation = problem_.discretisation();
  Adjoint adjoint{std::vector<double>(gradient.size()), std::move(gradient)};
  const auto is_loaded = [&](int field) {
    return root_mean_square(discretisation.space(field), adjoint.remainder) != 0;
  };
  for (Block& block : blocks_) {
    if (std::ranges::any_of(block.multipliers, is_loaded)) {
      // A multiplier follows from its owner's residual, so it passes its weight on to that.
      std::vector<double> step(adjoint.weights.size());
      for (const int multiplier : block.multipliers) {
        discretisation.space(multiplier).recover_transposed(adjoint.remainder, step);
      }
      scale(-1, step);
      add_to(adjoint, block, step);
    }
    while (std::ranges::any_of(block.fields, is_loaded) && !iterate(block, accuracy, adjoint)) {
      block.is_factorised = false;
      if (block.factors->is_exact()
              ? !block.factors->fall_back("the adjoint is too badly conditioned on this mesh")
              : !block.factors->strengthen()) {
        throw NotConverged("the adjoint equations of physics." +
                           discretisation.model().physics()[block.physics[0]].name +
                           " could not be solved");
      }
    }
  }
  return adjoint;
}

bool has_data_of_fields(Model& model) {
  for (const Physics& physics : model.physics()) {
    for (const BoundaryPart& part : physics.boundary) {
      for (const Condition& condition : part.conditions) {
        if (!std::ranges::all_of(condition.values, [&](Expression value) {
              return model.expressions().node(value).stateless;
            })) {
          return true;
        }
      }
    }
  }
  return false;
}

} // namespace thermovem
