// A linear solver: Gaussian elimination without pivoting, for small cases. That is enough for flow
// too, because the divergence-free basis leaves no zero on the diagonal.
#include <thermovem/linear_solver.hpp>

using namespace thermovem;

struct Elimination : Factorisation {
  bool factorise(const SparseMatrix& matrix) override {
    const std::int64_t n = matrix.size();
    if (matrix.saddle_point || n > 5000) {
      throw InputError("'dense' takes up to 5000 unknowns and no saddle point; use 'umfpack'");
    }
    lu.assign(n, std::vector<double>(n));
    for (std::int64_t i = 0; i < n; ++i) {
      for (auto entry = matrix.row_start[i]; entry < matrix.row_start[i + 1]; ++entry) {
        lu[i][matrix.columns[entry]] = matrix.values[entry];
      }
      for (std::int64_t k = 0; k < i; ++k) {
        const double factor = lu[i][k] /= lu[k][k];
        for (std::int64_t j = k + 1; factor != 0 && j < n; ++j) {
          lu[i][j] -= factor * lu[k][j];
        }
      }
      if (lu[i][i] == 0) {
        return false;
      }
    }
    return true;
  }

  void solve(std::span<double> x) override {
    for (std::size_t i = 0; i < x.size(); ++i) {
      for (std::size_t j = 0; j < i; ++j) {
        x[i] -= lu[i][j] * x[j];
      }
    }
    for (std::size_t i = x.size(); i-- > 0;) {
      for (std::size_t j = i + 1; j < x.size(); ++j) {
        x[i] -= lu[i][j] * x[j];
      }
      x[i] /= lu[i][i];
    }
  }

  std::vector<std::vector<double>> lu;
};

struct Dense : LinearSolver {
  static void declare(Declaration& d) { d.summary = "Dense Gaussian elimination"; }
  explicit Dense(const Settings& /*settings*/) {}

  [[nodiscard]] std::unique_ptr<Factorisation> make_factorisation() const override {
    return std::make_unique<Elimination>();
  }
};

THERMOVEM_LINEAR_SOLVER(Dense)
