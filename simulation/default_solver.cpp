#include "simulation/default_solver.hpp"

#include "solvers/direct/single_precision.hpp"

#include <utility>

namespace thermovem {
namespace {

/// MUMPS in single precision is a little over twice as fast as UMFPACK on one thread. But only
/// UMFPACK's parts make good use of more.
constexpr int most_threads_for_mumps = 3;

/// In three dimensions the factors have large dense blocks, which suit MUMPS.
const char* usual_library(int dimension) { return dimension == 3 ? "mumps" : "umfpack"; }

} // namespace

class DefaultSolver::Choice final : public SinglePrecisionFactorisation {
public:
  explicit Choice(const DefaultSolver& solver) : solver_(solver) {}

  void tune(double allowed_error, int threads) override {
    allowed_error_ = allowed_error;
    threads_ = threads;
  }
  [[nodiscard]] bool is_rough() const override {
    return tunable_ != nullptr && tunable_->is_rough();
  }

  [[nodiscard]] bool starts_in_single(const SparseMatrix& matrix) override {
    return thermovem::starts_in_single(factors_for(matrix), matrix);
  }

  bool factorise(const SparseMatrix& matrix) override {
    return factors_for(matrix).factorise(matrix);
  }

  void solve(std::span<double> vector) override { factors_->solve(vector); }

private:
  Factorisation& factors_for(const SparseMatrix& matrix) {
    const bool wants_mumps =
        allowed_error_ > 0 && !matrix.symmetric && threads_ <= most_threads_for_mumps;
    const LinearSolver& library =
        solver_.library(wants_mumps ? "mumps" : usual_library(solver_.dimension_));
    if (std::exchange(library_, &library) != &library) {
      factors_ = library.make_factorisation();
      tunable_ = dynamic_cast<TunableFactorisation*>(factors_.get());
    }
    // A user's plugin of the same name may hide the one that is meant.
    if (tunable_ != nullptr) {
      tunable_->tune(allowed_error_, threads_);
    }
    return *factors_;
  }

  const DefaultSolver& solver_;
  double allowed_error_ = 0;
  int threads_ = 1;
  const LinearSolver* library_ = nullptr;
  std::unique_ptr<Factorisation> factors_;
  TunableFactorisation* tunable_ = nullptr; ///< The same factors, or null.
};

DefaultSolver::DefaultSolver(Loader& loader, Value origin)
    : loader_(loader), origin_(std::move(origin)) {}

/// Under a limit on memory, a library claims its workspace when it is loaded. So one comes early.
void DefaultSolver::prepare(int dimension) {
  dimension_ = dimension;
  static_cast<void>(library(usual_library(dimension)));
}

std::unique_ptr<Factorisation> DefaultSolver::make_factorisation() const {
  return std::make_unique<Choice>(*this);
}

const LinearSolver& DefaultSolver::library(const std::string& name) const {
  std::unique_ptr<LinearSolver>& solver = libraries_[name];
  if (!solver) {
    Value named = origin_;
    named.type = Value::Type::text;
    named.text = name;
    const Plugin& plugin = loader_.load(named, PluginKind::linear_solver);
    solver = plugin.create<LinearSolver>(Settings(plugin.declaration, origin_));
  }
  return *solver;
}

} // namespace thermovem
