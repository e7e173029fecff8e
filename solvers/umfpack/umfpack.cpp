// The default linear solver: UMFPACK, or CHOLMOD for a matrix that is symmetric positive definite.
#include "factorisations.hpp"

#include <sys/mman.h>
#include <sys/resource.h>

#include <cstdlib>

/// Null if the BLAS is another one.
extern "C" [[gnu::weak]] void openblas_set_num_threads(int count);

namespace {

using namespace thermovem;

class BestFactorisation final : public Factorisation {
public:
  bool factorise(const SparseMatrix& matrix) override {
    if (matrix.symmetric && !matrix.saddle_point && !indefinite_) {
      use(true);
      if (method_->factorise(matrix)) {
        return true;
      }
      indefinite_ = true;
    }
    use(false);
    return method_->factorise(matrix);
  }

  void solve(std::span<double> vector) override { method_->solve(vector); }

private:
  void use(bool cholesky) {
    if (!method_ || cholesky != cholesky_) {
      method_ = cholesky ? suitesparse::make_cholesky() : suitesparse::make_lu();
      cholesky_ = cholesky;
    }
  }

  std::unique_ptr<Factorisation> method_;
  bool cholesky_ = false, indefinite_ = false;
};

/// OpenBLAS maps 128 MB when it is first used, and tries for ever if a limit forbids that. So under
/// a limit it is made to do so now, once that is known to work.
void claim_blas_workspace() {
  const auto is_limited = [](auto resource) {
    rlimit limit{};
    return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
  };
  if (!is_limited(RLIMIT_AS) && !is_limited(RLIMIT_DATA)) {
    return;
  }
  constexpr std::size_t size = 140 << 20;
  void* trial = mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (trial == MAP_FAILED) {
    throw SystemError(
        "not enough memory: the BLAS needs about 0.14 GB more than ulimit allows; raise the limit");
  }
  munmap(trial, size);
  suitesparse::make_cholesky()->factorise({{0, 1}, {0}, {1.0}, true, false});
}

class Umfpack final : public LinearSolver {
public:
  static void declare(Declaration& d) {
    d.summary = "Sparse LU by UMFPACK, or Cholesky by CHOLMOD where the matrix allows; one process";
  }
  explicit Umfpack(const Settings& /*settings*/) {
    // A threaded OpenBLAS would take every core, whatever the run was given.
    if (openblas_set_num_threads != nullptr && std::getenv("OPENBLAS_NUM_THREADS") == nullptr) {
      openblas_set_num_threads(1);
    }
    claim_blas_workspace();
  }

  [[nodiscard]] std::unique_ptr<Factorisation> make_factorisation() const override {
    return std::make_unique<BestFactorisation>();
  }
};

} // namespace

THERMOVEM_LINEAR_SOLVER(Umfpack)
