#include "solvers/linear_problem.hpp"

#include "solvers/linear/vectors.hpp"

#include <algorithm>

namespace thermovem {
namespace {

/// A lift below this share of its field is the round-off of boundary values that are met already.
/// Its effect on the residual is not worth a product with the Jacobian.
constexpr double negligible_lift = 1e-13;

} // namespace

Lineariser::Lineariser(Equations& equations, const FieldNorms& norms, std::vector<int> physics)
    : equations_(equations), norms_(norms), physics_(std::move(physics)) {}

void Lineariser::pose(const Trial& trial, LinearProblem& problem) const {
  const Monitor::Timer timer(equations_.setup().monitor, "residuals");
  const std::vector<double>& values = equations_.values;
  problem.values = problem.lift = values;
  for (const int field : trial.fields) {
    equations_.impose(field, problem.lift);
  }
  add(-1, values, problem.lift);

  const State state = equations_.state();
  problem.residual.resize(values.size());
  equations_.assembler().residual(physics_, state, problem.residual);
  if (std::ranges::any_of(trial.fields, [&](int field) {
        return norms_.absolute(field, problem.lift) >
               negligible_lift * norms_.absolute(field, values);
      })) {
    std::vector<double>& effect = problem.guess; // It is free until the problem is solved.
    effect.resize(values.size());
    equations_.assembler().derivative(physics_, trial, state, problem.lift, effect);
    add(1, effect, problem.residual);
  }
}

void Lineariser::apply(const Trial& trial, const State& state, std::span<const double> direction,
                       std::span<double> product) const {
  const Monitor::Timer timer(equations_.setup().monitor, "derivatives");
  equations_.assembler().derivative(physics_, trial, state, direction, product);
}

} // namespace thermovem
