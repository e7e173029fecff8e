// Whatever a linear solver answers, a run finds the solution or says that it has not converged.
#include "solvers/direct/factorisations.hpp"
#include "solvers/linear/vectors.hpp"
#include "tests/solvers/other_solver.hpp"
#include "tests/support/cases.hpp"

using namespace thermovem;
using namespace thermovem::test;

namespace {

/// Is given the matrix, the right-hand side and the exact answer, which it spoils.
using Spoil =
    std::function<void(const SparseMatrix&, const std::vector<double>&, std::span<double>)>;

class SpoiltFactors final : public Factorisation {
public:
  explicit SpoiltFactors(Spoil spoil) : spoil_(std::move(spoil)) {}

  bool factorise(const SparseMatrix& matrix) override {
    matrix_ = matrix;
    return exact_->factorise(matrix);
  }
  void solve(std::span<double> vector) override {
    const std::vector<double> right(vector.begin(), vector.end());
    exact_->solve(vector);
    spoil_(matrix_, right, vector);
  }

private:
  Spoil spoil_;
  SparseMatrix matrix_;
  std::unique_ptr<Factorisation> exact_ = suitesparse::make_best(false);
};

Spoil scaled_by(double factor) {
  return [=](const auto&, const auto&, std::span<double> answer) { scale(factor, answer); };
}

void three_jacobi_sweeps(const SparseMatrix& matrix, const std::vector<double>& right,
                         std::span<double> answer) {
  std::ranges::fill(answer, 0);
  for (int sweep = 0; sweep < 3; ++sweep) {
    const std::vector<double> old(answer.begin(), answer.end());
    for (std::int64_t row = 0; row < matrix.size(); ++row) {
      double left = right[row];
      double diagonal = 0;
      for (std::int64_t i = matrix.row_start[row]; i < matrix.row_start[row + 1]; ++i) {
        left -= matrix.values[i] * old[matrix.columns[i]];
        diagonal += matrix.columns[i] == row ? matrix.values[i] : 0;
      }
      answer[row] += 0.5 * left / diagonal;
    }
  }
}

/// The largest difference from the direct solver's state, in a heated cavity with its flow.
double error_with(const Spoil& spoil, const std::string& coupling) {
  const Overrides overrides{"mesh.cells=[4, 4]", "discretisation.order=2", "parameters.Ra=1e3",
                            "solver.coupling=" + coupling};
  const Simulation simulation = load("heated_cavity", overrides);
  const Attempt attempt{.tolerance = 1e-9, .max_iterations = 60, .stage = {}};
  WithOtherSolver exact(simulation, [] { return suitesparse::make_best(false); });
  WithOtherSolver spoilt(simulation, [&] { return std::make_unique<SpoiltFactors>(spoil); });
  exact.problem().solve(attempt);
  spoilt.problem().solve(attempt);
  std::vector<double> difference = spoilt.problem().values;
  add(-1, exact.problem().values, difference);
  return exact.problem().relative_size(difference);
}

} // namespace

BOOST_AUTO_TEST_CASE(an_inexact_linear_solver_gives_the_solution) {
  // Like an iteration with an absolute tolerance, which gives up on a small right-hand side.
  const Spoil loose = [](const auto&, const std::vector<double>& right, std::span<double> answer) {
    scale(inner_product(right, right) < 1e-4 ? 0 : 0.9, answer);
  };
  for (const char* coupling : {"newton", "fixed_point"}) {
    for (const Spoil& spoil :
         {scaled_by(1e-12), scaled_by(-3), Spoil(three_jacobi_sweeps), loose}) {
      BOOST_TEST(error_with(spoil, coupling) < 1e-7);
    }
  }
}

BOOST_AUTO_TEST_CASE(a_useless_linear_solver_does_not_converge) {
  const Spoil one_unknown_stuck = [](const auto&, const auto&, std::span<double> answer) {
    answer[answer.size() / 2] = 0;
  };
  const Spoil right_only_at_first = [calls = 0](const auto&, const auto&,
                                                std::span<double> answer) mutable {
    scale(++calls > 2 ? 0 : 1, answer);
  };
  for (const char* coupling : {"newton", "fixed_point"}) {
    for (const Spoil& spoil : {scaled_by(0), one_unknown_stuck, right_only_at_first}) {
      check_mentions(message_of<NotConverged>([&] { error_with(spoil, coupling); }),
                     {"not converged", "linear solver", "solver.linear"});
    }
  }
}
